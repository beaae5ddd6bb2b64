id: motion-lights
version: 1
name: Motion lights
description: >-
  Lights on when any sensor sees motion, and off once all have been still for a while. Lights that you switch on by hand
  stay on, and lights that you switch off stay off until the room has been empty. A sensor that is unavailable counts as
  still.
things:
  sensors:
    name: Motion sensors
    description: Any one of them is enough.
    domain: binary_sensor
    device_class: [motion, occupancy, presence]
    multiple: true
  lights:
    name: Lights
    description: They come on only if all of them are off.
    domain: light
    multiple: true
  light_sensor:
    name: Light sensor
    description: With one, the lights come on only in the dark. While it is unavailable, it counts as dark.
    section: Only in the dark
    domain: sensor
    device_class: illuminance
    optional: true
parameters:
  hold:
    name: Stay on for
    description: Counts from the end of the last motion.
    type: duration
    default: 2min
    min: 1s
    max: 24h
  brightness:
    name: Brightness
    description: How bright the lights come on.
    type: integer
    default: 100
    min: 1
    max: 100
    unit: "%"
    widget: slider
  dark_below:
    name: Dark below
    description: The limit for the light sensor.
    section: Only in the dark
    type: number
    default: 30
    min: 1
    unit: lx
creates:
  logic: { kind: blueprint, file: blueprints/motion-lights.yaml }
  blocked:
    kind: input_boolean
    description: While it is on, the lights are not touched.
    config: { name: <%= instance.name %> motion lights blocked, icon: "mdi:motion-sensor-off" }
  lit:
    kind: input_boolean
    description: Remembers through a restart that motion turned the lights on.
    config: { name: <%= instance.name %> lit by motion, icon: "mdi:motion-sensor" }
  occupied:
    kind: template.binary_sensor
    description: On while any of the sensors is.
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
          light_sensor: <%= things.light_sensor %>
          hold: <%= parameters.hold %>
          brightness: <%= parameters.brightness %>
          dark_below: <%= parameters.dark_below %>
          blockers: [<%= created.blocked %>]
          memory: <%= created.lit %>
