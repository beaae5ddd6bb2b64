id: sun-covers
version: 1
name: Sun covers
description: >-
  Lowers the blinds while the sun shines on their window, and opens them when it has moved on. It never raises a blind
  that is lower already, and one that you move stays where it is. It needs the Sun integration, and knows where the sun
  stands but not whether there are clouds.
things:
  covers:
    name: Blinds
    description: On windows that face the same way. They must be able to go to a position.
    domain: cover
    device_class: [blind, shade, shutter, curtain]
    supported_features: 4
    multiple: true
  thermometer:
    name: Temperature sensor
    description: With one, the winter sun may come in. While it is unavailable, it counts as warm.
    section: Only when it is warm
    domain: sensor
    device_class: temperature
    optional: true
parameters:
  facing:
    name: The window faces
    description: A compass point such as SW, or degrees from north.
    type: angle
    min: 0
    max: 360
  position:
    name: Leave open by
    description: The position of the blinds in the sun.
    type: integer
    default: 30
    min: 5
    max: 90
    unit: "%"
    widget: slider
  spread:
    name: The sun gets in up to
    description: How far to either side of straight ahead.
    type: angle
    default: 60
    min: 5
    max: 90
    widget: slider
  min_elevation:
    name: The sun is higher than
    description: Below this it is behind trees and houses.
    type: angle
    default: 10
    min: 1
    max: 80
    widget: slider
  warm_above:
    name: Warm above
    description: In the unit of the temperature sensor.
    section: Only when it is warm
    type: number
    default: 22
creates:
  logic: { kind: blueprint, file: blueprints/sun-covers.yaml }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> sun covers
      use_blueprint:
        path: <%= created.logic %>
        input:
          covers: <%= things.covers %>
          thermometer: <%= things.thermometer %>
          facing: <%= parameters.facing %>
          position: <%= parameters.position %>
          spread: <%= parameters.spread %>
          min_elevation: <%= parameters.min_elevation %>
          warm_above: <%= parameters.warm_above %>
