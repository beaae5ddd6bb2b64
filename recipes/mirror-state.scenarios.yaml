given:
  states: { switch.wall: off, light.shelf: off, fan.desk: off }
  things: { leader: switch.wall, followers: [light.shelf, fan.desk] }
scenarios:
  - name: follows on and off
    steps:
      - set: { switch.wall: on }
      - expect: { states: { light.shelf: on, fan.desk: on } }
      - set: { switch.wall: off }
      - expect: { states: { light.shelf: off, fan.desk: off } }

  - name: does the opposite, but not to the leader itself
    given:
      states: { switch.wall: on }
      things: { followers: [light.shelf, switch.wall] }
      parameters: { invert: true }
    steps:
      - set: { switch.wall: off }
      - expect: { calls: [light.turn_on light.shelf] }

  - name: does nothing when a follower is switched by hand, or the leader is unavailable
    steps:
      - call: light.turn_on light.shelf
      - set: { switch.wall: unavailable }
      - wait: 1h
      - expect: nothing

  - name: a follower that was unavailable catches up
    given: { states: { fan.desk: unavailable } }
    steps:
      - set: { switch.wall: on }
      - expect: { calls: [light.turn_on light.shelf] }
      - set: { fan.desk: off }
      - expect: { calls: [fan.turn_on fan.desk] }

  - name: catches up after a restart
    steps:
      - restart: { set: { switch.wall: on } }
      - expect: { states: { light.shelf: on, fan.desk: on } }
