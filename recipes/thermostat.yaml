id: thermostat
version: 1
name: Thermostat
description: >-
  Holds a temperature with a heater or a cooler on a switch. It spares the appliance short cycles, and turns it off at
  once if the sensor is unavailable or falls silent. It cannot act while Home Assistant is down, so the appliance needs
  its own protection against overheating.
things:
  thermometer:
    name: Temperature sensor
    description: In the room, away from the appliance.
    domain: sensor
    device_class: temperature
  heater:
    name: Heater or cooler
    description: The switch or plug that powers it.
    domain: [switch, input_boolean]
    hints: [heat, radiator, boiler, cooler]
  dial:
    name: Dial
    description: A number on your dashboard that stands in for the target. A change takes effect within a minute.
    domain: [input_number, number]
    optional: true
  windows:
    name: Windows
    description: It pauses while one is open.
    domain: binary_sensor
    device_class: [window, door, opening]
    multiple: true
    optional: true
parameters:
  target:
    name: Target temperature
    description: In the unit of the sensor.
    type: number
    default: 20
    min: -50
    max: 250
    step: 0.5
  tolerance:
    name: Tolerance
    description: It switches this far below and above the target.
    type: number
    default: 0.5
    min: 0.1
    max: 10
    step: 0.1
  mode:
    name: The appliance
    description: A cooler runs when it is too warm.
    type: string
    default: heat
    options: [{ value: heat, label: Heats }, { value: cool, label: Cools }]
    widget: pulldown
  min_cycle:
    name: Stay on or off for at least
    description: Only a failed sensor cuts this short.
    section: Protection
    type: duration
    default: 5min
    max: 2h
  stale_after:
    name: The sensor has failed when silent for
    description: Catches a flat battery that leaves the last value standing.
    section: Protection
    type: duration
    default: 2h
    min: 1min
    max: 1w
creates:
  logic: { kind: blueprint, file: blueprints/thermostat.yaml }
  paused:
    kind: input_boolean
    description: While it is on, the appliance is kept off.
    config: { name: <%= instance.name %> thermostat paused, icon: "mdi:radiator-off" }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> thermostat
      use_blueprint:
        path: <%= created.logic %>
        input:
          thermometer: <%= things.thermometer %>
          heater: <%= things.heater %>
          dial: <%= things.dial %>
          target: <%= parameters.target %>
          tolerance: <%= parameters.tolerance %>
          cooling: <%= parameters.mode == 'cool' %>
          min_cycle: <%= parameters.min_cycle %>
          stale_after: <%= parameters.stale_after %>
          pauses: <%= things.windows + [created.paused] %>
