given:
  states:
    person.one: home
    person.two: not_home
    switch.iron: on
    lock.front: unlocked
    light.lamp: off
    climate.hall: { state: heat, preset_mode: home, preset_modes: [home, away] }
    climate.shed: { state: heat, preset_mode: none, preset_modes: [none, boost] }
  things:
    people: [person.one, person.two]
    devices: switch.iron
    locks: lock.front
    thermostats: [climate.hall, climate.shed]
scenarios:
  - name: shuts the home ten minutes after the last one leaves, and warms it on return
    steps:
      - set: { person.one: not_home }
      - wait: 5min
      - set: { person.one: Work }
      - wait: 299s
      - expect: nothing
      - wait: 1s
      - expect:
          calls:
            - lock.lock lock.front
            - switch.turn_off switch.iron
            - { action: climate.set_preset_mode, target: climate.hall, data: { preset_mode: away } }
          states: { away: on }
      - set: { person.two: home }
      - expect:
          calls: [{ action: climate.set_preset_mode, target: climate.hall, data: { preset_mode: home } }]
          states: { away: off }

  - name: does nothing for a short absence
    steps:
      - set: { person.one: not_home }
      - wait: 9min
      - set: { person.one: home }
      - wait: 1h
      - expect: nothing

  - name: does nothing while there are guests
    steps:
      - call: input_boolean.turn_on guests
      - set: { person.one: not_home }
      - wait: 1h
      - expect: nothing
      - call: input_boolean.turn_off guests
      - wait: 10min
      - expect: { states: { away: on } }

  - name: somebody who is unavailable has neither left nor come back
    steps:
      - set: { person.one: unavailable }
      - wait: 1h
      - expect: nothing
      - set: { person.one: not_home }
      - wait: 10min
      - set: { person.one: unavailable }
      - wait: 1h
      - expect: { states: { away: on } }

  - name: lamps are on from sunset until bedtime
    given: { time: 17:00, things: { lamps: light.lamp } }
    steps:
      - set: { person.one: not_home }
      - until: 18:00
      - expect: { states: { light.lamp: off } }
      - until: 18:15
      - expect: { calls: [light.turn_on light.lamp] }
      - until: 23:00
      - expect: { calls: [light.turn_off light.lamp] }

  - name: notices that everybody left during a restart
    steps:
      - restart: { set: { person.one: not_home } }
      - wait: 11min
      - expect: { states: { away: on, lock.front: locked } }

  - name: notices that somebody came back during a restart
    steps:
      - set: { person.one: not_home }
      - wait: 10min
      - restart: { set: { person.two: home } }
      - wait: 2s
      - expect: { states: { away: off, climate.hall: { preset_mode: home } } }
