given:
  states:
    binary_sensor.door: off
    light.hall: off
  things: { sensors: binary_sensor.door, lights: light.hall }
scenarios:
  - name: works
    steps:
      - set: { binary_sensor.door: on }
      - expect: { calls: [light.turn_on light.hall], states: { occupied: on } }
      - set: { binary_sensor.door: off }
      - wait: 119s
      - expect: nothing
      - wait: 1s
      - expect: { states: { light.hall: off } }
