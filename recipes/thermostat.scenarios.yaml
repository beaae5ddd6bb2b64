given:
  states: { sensor.room: 20, switch.heater: off, binary_sensor.window: off }
  things: { thermometer: sensor.room, heater: switch.heater, windows: binary_sensor.window }
  parameters: { stale_after: 1w }
scenarios:
  - name: heats from half a degree below the target to half a degree above
    steps:
      - set: { sensor.room: 19.5 }
      - expect: { calls: [switch.turn_on switch.heater] }
      - wait: 10min
      - set: { sensor.room: 20.4 }
      - expect: nothing
      - set: { sensor.room: 20.5 }
      - expect: { calls: [switch.turn_off switch.heater] }

  - name: does nothing within the tolerance
    steps:
      - set: { sensor.room: 19.6 }
      - wait: 10min
      - expect: nothing

  - name: stays on, and off, for the minimum cycle
    steps:
      - set: { sensor.room: 18 }
      - set: { sensor.room: 22 }
      - wait: 299s
      - expect: { calls: [switch.turn_on switch.heater] }
      - wait: 62s
      - set: { sensor.room: 18 }
      - wait: 4min
      - expect: { calls: [switch.turn_off switch.heater] }
      - wait: 2min
      - expect: { calls: [switch.turn_on switch.heater] }

  - name: cools
    given: { parameters: { mode: cool, target: 4 } }
    steps:
      - set: { sensor.room: 5 }
      - wait: 10min
      - set: { sensor.room: 3 }
      - expect: { calls: [switch.turn_on switch.heater, switch.turn_off switch.heater] }

  - name: follows a dial
    given: { states: { number.dial: 20 }, things: { dial: number.dial } }
    steps:
      - set: { number.dial: 23 }
      - wait: 1min
      - expect: { calls: [switch.turn_on switch.heater] }

  - name: pauses for an open window, and when told to
    given: { parameters: { min_cycle: 0 } }
    steps:
      - set: { sensor.room: 18 }
      - set: { binary_sensor.window: on }
      - expect: { states: { switch.heater: off } }
      - set: { binary_sensor.window: off }
      - expect: { states: { switch.heater: on } }
      - call: input_boolean.turn_on paused
      - expect: { states: { switch.heater: off } }

  - name: goes off at once when the sensor is unavailable
    steps:
      - set: { sensor.room: 18 }
      - set: { sensor.room: unavailable }
      - expect: { calls: [switch.turn_on switch.heater, switch.turn_off switch.heater] }
      - wait: 1h
      - expect: nothing

  - name: goes off when the sensor falls silent
    given: { parameters: { stale_after: 30min } }
    steps:
      - set: { sensor.room: 18 }
      - wait: 29min
      - expect: { states: { switch.heater: on } }
      - wait: 2min
      - expect: { states: { switch.heater: off } }

  - name: goes off if it grew warm during a restart
    steps:
      - set: { sensor.room: 18 }
      - restart: { set: { sensor.room: 22 } }
      - wait: 6min
      - expect: { calls: [switch.turn_on switch.heater, switch.turn_off switch.heater] }
