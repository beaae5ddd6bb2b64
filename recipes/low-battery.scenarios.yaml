given:
  time: 17:00
  states: { sensor.lock: 80, sensor.remote: 20, binary_sensor.smoke_alarm: off }
  things: { batteries: [sensor.lock, sensor.remote, binary_sensor.smoke_alarm] }
  actions: [notify.phone]
scenarios:
  - name: lists the low ones in one message
    given: { parameters: { notify: notify.phone } }
    steps:
      - set: { sensor.lock: 19, binary_sensor.smoke_alarm: on }
      - until: 17:59
      - expect: nothing
      - until: 18:00
      - expect:
          calls:
            - persistent_notification.create
            - { action: notify.phone, data: { message: "- Lock: 19 %\n- Smoke alarm: low" } }

  - name: does nothing but tidy up when all are fine
    steps:
      - until: 18:01
      - expect: { calls: [persistent_notification.dismiss] }

  - name: finds every battery by itself
    given: { states: { sensor.tracker: { state: 3, device_class: battery } }, things: { batteries: [] } }
    steps:
      - until: 18:00
      - expect:
          calls: [{ action: persistent_notification.create, data: { message: { contains: "- Tracker: 3 %" } } }]

  - name: lists one that is unavailable, and not one that is ignored
    given: { things: { ignored: sensor.remote } }
    steps:
      - set: { sensor.lock: unavailable, sensor.remote: 1 }
      - until: 18:00
      - expect: { calls: [{ action: persistent_notification.create, data: { message: "- Lock: unavailable" } }] }

  - name: makes up for a check that a restart missed, once the sensors are back
    given: { time: 11:00, parameters: { at: "12:00:30" } }
    steps:
      - until: 11:59:59
      - restart: { set: { sensor.lock: unavailable } }
      - wait: 1min
      - set: { sensor.lock: 5 }
      - wait: 4min
      - expect: { calls: [{ action: persistent_notification.create, data: { message: "- Lock: 5 %" } }] }

  - name: does not check twice after a restart
    given: { time: 11:00, parameters: { at: "11:30" }, states: { sensor.lock: 5 } }
    steps:
      - until: 11:59:59
      - restart
      - wait: 1h
      - expect: { calls: [persistent_notification.create] }
