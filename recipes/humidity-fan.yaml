id: humidity-fan
version: 1
name: Humidity fan
description: >-
  Runs the bathroom fan while the air is damp. A fan that you turn on by hand goes off by the same rules. A sensor that
  is unavailable counts as dry, and a restart starts the times afresh.
things:
  hygrometer:
    name: Humidity sensor
    description: In the same room as the fan.
    domain: sensor
    device_class: humidity
  fan:
    name: Fan
    description: The extractor fan, or its switch.
    domain: [fan, switch]
    hints: [fan, extract, exhaust, ventil]
parameters:
  damp_above:
    name: Start above
    description: Relative humidity.
    type: integer
    default: 70
    min: 20
    max: 99
    unit: "%"
    widget: slider
  drop:
    name: Stop when it is lower by
    description: With 70 and 10, the fan stops at 60 %.
    type: integer
    default: 10
    min: 1
    max: 40
    unit: "%"
    widget: slider
  min_run:
    name: Run for at least
    description: Also how long it runs in dry air when you turn it on.
    section: Times
    type: duration
    default: 10min
    max: 24h
  max_run:
    name: Run for at most
    description: For days on which the air outside is just as damp.
    section: Times
    type: duration
    default: 1h
    min: 1min
    max: 24h
  rest:
    name: Rest for
    description: If the fan goes off while the air is still damp, it starts again after this time.
    section: Times
    type: duration
    default: 30min
    min: 1min
    max: 24h
creates:
  logic: { kind: blueprint, file: blueprints/humidity-fan.yaml }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> humidity fan
      use_blueprint:
        path: <%= created.logic %>
        input:
          hygrometer: <%= things.hygrometer %>
          fan: <%= things.fan %>
          damp_above: <%= parameters.damp_above %>
          drop: <%= parameters.drop %>
          min_run: <%= parameters.min_run %>
          max_run: <%= parameters.max_run %>
          rest: <%= parameters.rest %>
