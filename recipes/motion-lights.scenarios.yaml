given:
  states: { binary_sensor.door: off, binary_sensor.stairs: off, light.hall: off, sensor.lux: 200 }
  things: { sensors: [binary_sensor.door, binary_sensor.stairs], lights: light.hall }
scenarios:
  - name: on with motion, and off two minutes after the last sensor is still
    given: { parameters: { brightness: 40 } }
    steps:
      - set: { binary_sensor.door: on }
      - expect:
          calls: [{ action: light.turn_on, target: light.hall, data: { brightness_pct: 40 } }]
          states: { occupied: on }
      - set: { binary_sensor.stairs: on }
      - set: { binary_sensor.door: off }
      - wait: 1h
      - set: { binary_sensor.stairs: off }
      - wait: 119s
      - expect: nothing
      - wait: 1s
      - expect: { calls: [light.turn_off light.hall], states: { occupied: off, lit: off } }

  - name: new motion starts the time afresh
    steps:
      - set: { binary_sensor.door: on }
      - set: { binary_sensor.door: off }
      - wait: 100s
      - set: { binary_sensor.door: on }
      - set: { binary_sensor.door: off }
      - wait: 119s
      - expect: { calls: [light.turn_on light.hall] }
      - wait: 1s
      - expect: { calls: [light.turn_off light.hall] }

  - name: does nothing in daylight, and works in the dark
    given: { things: { light_sensor: sensor.lux } }
    steps:
      - set: { binary_sensor.door: on }
      - set: { binary_sensor.door: off }
      - expect: nothing
      - set: { sensor.lux: 29 }
      - set: { binary_sensor.door: on }
      - expect: { calls: [light.turn_on light.hall] }

  - name: comes on again at once, though the light sensor still shows its own light
    given: { things: { light_sensor: sensor.lux }, states: { sensor.lux: 3 } }
    steps:
      - set: { binary_sensor.door: on }
      - set: { binary_sensor.door: off, sensor.lux: 150 }
      - wait: 125s
      - set: { binary_sensor.door: on }
      - expect: { calls: [light.turn_on light.hall, light.turn_off light.hall, light.turn_on light.hall] }

  - name: does nothing to a light that was switched on by hand
    steps:
      - call: light.turn_on light.hall
      - set: { binary_sensor.door: on }
      - set: { binary_sensor.door: off }
      - wait: 1h
      - expect: nothing

  - name: a light that is switched off by hand stays off until the room has been empty
    given: { states: { light.hall: on, binary_sensor.door: on } }
    steps:
      - call: light.turn_off light.hall
      - set: { binary_sensor.stairs: on }
      - set: { binary_sensor.door: off, binary_sensor.stairs: off }
      - wait: 2min
      - expect: nothing
      - set: { binary_sensor.door: on }
      - expect: { calls: [light.turn_on light.hall] }

  - name: off and on by hand keeps the light on
    steps:
      - set: { binary_sensor.door: on }
      - wait: 30s
      - call: light.turn_off light.hall
      - call: light.turn_on light.hall
      - set: { binary_sensor.door: off }
      - wait: 1h
      - expect: { calls: [light.turn_on light.hall], states: { light.hall: on } }

  - name: does nothing while blocked
    steps:
      - call: input_boolean.turn_on blocked
      - set: { binary_sensor.door: on }
      - expect: nothing

  - name: blocking keeps the light on
    steps:
      - set: { binary_sensor.door: on }
      - call: input_boolean.turn_on blocked
      - set: { binary_sensor.door: off }
      - wait: 1h
      - expect: { calls: [light.turn_on light.hall] }

  - name: unavailable sensors count as dark and still
    given: { things: { light_sensor: sensor.lux } }
    steps:
      - set: { sensor.lux: unavailable }
      - set: { binary_sensor.door: on }
      - set: { binary_sensor.door: unavailable }
      - wait: 2min
      - expect: { calls: [light.turn_on light.hall, light.turn_off light.hall] }

  - name: goes off after a restart
    steps:
      - set: { binary_sensor.door: on }
      - restart: { set: { binary_sensor.door: off } }
      - wait: 2min
      - expect: { calls: [light.turn_on light.hall, light.turn_off light.hall] }

  - name: a light that was switched on by hand stays on after a restart
    given: { states: { light.hall: on } }
    steps:
      - restart
      - wait: 1h
      - expect: nothing
