given:
  states: { binary_sensor.back_door: off }
  things: { door: binary_sensor.back_door }
  actions: [notify.phone]
scenarios:
  - name: tells after five minutes, reminds twice, and tidies up
    given: { parameters: { notify: notify.phone } }
    steps:
      - set: { binary_sensor.back_door: on }
      - wait: 299s
      - expect: nothing
      - wait: 1s
      - expect:
          calls:
            - persistent_notification.create
            - { action: notify.phone, data: { message: Back door has been open for 5 min. } }
      - wait: 5h
      - expect:
          calls:
            - persistent_notification.create
            - { action: notify.phone, data: { message: { contains: 20 min } } }
            - persistent_notification.create
            - { action: notify.phone, data: { message: { contains: 35 min } } }
      - set: { binary_sensor.back_door: off }
      - expect: { calls: [persistent_notification.dismiss] }

  - name: does nothing when it is closed in time
    steps:
      - set: { binary_sensor.back_door: on }
      - wait: 4min
      - set: { binary_sensor.back_door: off }
      - set: { binary_sensor.back_door: on }
      - wait: 4min
      - set: { binary_sensor.back_door: off }
      - wait: 1h
      - expect: nothing

  - name: goes on counting while the sensor is unavailable
    steps:
      - set: { binary_sensor.back_door: on }
      - wait: 2min
      - set: { binary_sensor.back_door: unavailable }
      - wait: 1min
      - set: { binary_sensor.back_door: on }
      - wait: 2min
      - expect: { calls: [persistent_notification.create] }

  - name: tells of a door that is open after a restart
    steps:
      - set: { binary_sensor.back_door: on }
      - restart
      - wait: 5min
      - expect: { calls: [persistent_notification.create] }
