# On this day the sun is within 30° of south from about 10:30 to 13:50.
given:
  time: 09:00
  states:
    cover.left: { state: open, current_position: 100 }
    cover.right: { state: open, current_position: 100 }
    sensor.room: 18
  things: { covers: [cover.left, cover.right] }
  parameters: { facing: S, spread: 30 }
scenarios:
  - name: shades while the sun is on the window
    steps:
      - until: 10:15
      - expect: nothing
      - until: 10:45
      - expect:
          calls: [{ action: cover.set_cover_position, target: [cover.left, cover.right], data: { position: 30 } }]
      - until: 13:30
      - expect: nothing
      - until: 14:00
      - expect: { states: { cover.left: { current_position: 100 }, cover.right: { current_position: 100 } } }

  - name: does nothing for a window to the north
    given: { parameters: { facing: 350 } }
    steps:
      - wait: 24h
      - expect: nothing

  - name: leaves a closed blind closed, and one that was moved where it is
    given: { states: { cover.left: { state: closed, current_position: 0 } } }
    steps:
      - until: 11:00
      - expect: { calls: [cover.set_cover_position cover.right] }
      - set: { cover.right: { current_position: 60 } }
      - until: 15:00
      - expect: nothing

  - name: waits until it is warm
    given: { things: { thermometer: sensor.room } }
    steps:
      - until: 11:00
      - expect: nothing
      - set: { sensor.room: 23 }
      - wait: 5min
      - expect: { calls: [cover.set_cover_position cover.left cover.right] }

  - name: shades when the temperature sensor is unavailable
    given: { things: { thermometer: sensor.room }, states: { sensor.room: unavailable } }
    steps:
      - until: 11:00
      - expect: { calls: [cover.set_cover_position cover.left cover.right] }

  - name: opens if the sun moved on during a restart
    given: { time: 11:00, parameters: { facing: E }, states: { cover.left: { current_position: 31 } } }
    steps:
      - until: 11:59:59
      - restart
      - expect: { calls: [{ action: cover.set_cover_position, target: cover.left, data: { position: 100 } }] }

  - name: a restart does not lower a blind that was opened by hand
    steps:
      - until: 11:00
      - call: cover.open_cover cover.left
      - until: 11:59:59
      - restart
      - expect: { states: { cover.left: { current_position: 100 }, cover.right: { current_position: 30 } } }
