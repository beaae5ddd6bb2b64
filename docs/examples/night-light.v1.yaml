id: night-light
version: 1
name: Night light
description: Dim light on motion, off again once it is still.
things:
  sensor: { domain: binary_sensor, device_class: [motion, occupancy] }
  lights: { domain: light, multiple: true }
parameters:
  wait: { type: integer, default: 120 }
  level: { type: integer, default: 30, min: 1, max: 100, widget: slider }
creates:
  blocked:
    kind: input_boolean
    config: { name: <%= instance.name %> night light blocked }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> night light
      mode: restart
      triggers: [{ trigger: state, entity_id: <%= things.sensor %>, to: "on" }]
      conditions: [{ condition: state, entity_id: <%= created.blocked %>, state: "off" }]
      actions:
        - action: light.turn_on
          target: { entity_id: <%= things.lights %> }
          data: { brightness_pct: <%= parameters.level %> }
        - wait_for_trigger:
            - { trigger: state, entity_id: <%= things.sensor %>, to: "off", for: <%= parameters.wait %> }
        - { action: light.turn_off, target: { entity_id: <%= things.lights %> } }
