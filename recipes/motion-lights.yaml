id: motion-lights
version: 1
name: Motion lights
description: Lights on when any sensor sees motion, and off once all have been still for a while.
things:
  sensors: { name: Motion sensors, domain: binary_sensor, device_class: [motion, occupancy, presence], multiple: true }
  lights: { name: Lights, domain: light, multiple: true }
parameters:
  hold: { name: Stay on for, type: duration, default: 2min, min: 1s, max: 24h }
  brightness: { name: Brightness, type: integer, default: 100, min: 1, max: 100, unit: "%", widget: slider }
creates:
  logic: { kind: blueprint, file: blueprints/motion-lights.yaml }
  blocked:
    kind: input_boolean
    config: { name: <%= instance.name %> motion lights blocked, icon: "mdi:motion-sensor-off" }
  occupied:
    kind: template.binary_sensor
    config:
      name: <%= instance.name %> occupied
      device_class: occupancy
      state: "{{ <%= things.sensors %> | select('is_state', 'on') | list | count > 0 }}"
  run:
    kind: automation
    config:
      alias: <%= instance.name %> motion lights
      use_blueprint:
        path: <%= created.logic %>
        input:
          sensors: <%= things.sensors %>
          lights: <%= things.lights %>
          hold: <%= parameters.hold %>
          brightness: <%= parameters.brightness %>
          blockers: [<%= created.blocked %>]
