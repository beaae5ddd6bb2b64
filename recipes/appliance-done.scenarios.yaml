given:
  states: { sensor.washer: { state: 1, unit_of_measurement: W } }
  things: { power: sensor.washer }
  actions: [notify.phone]
scenarios:
  - name: waits out a pause, and tells once at the end
    given: { parameters: { notify: notify.phone, message: "Hang up the {{ washing }}" } }
    steps:
      - set: { sensor.washer: 2000 }
      - wait: 20min
      - set: { sensor.washer: 2 }
      - wait: 4min
      - set: { sensor.washer: 300 }
      - wait: 20min
      - set: { sensor.washer: 1 }
      - wait: 299s
      - expect: { not_called: [persistent_notification.create, notify.phone], states: { running: on } }
      - wait: 1h
      - expect:
          calls:
            - persistent_notification.create
            - { action: notify.phone, data: { message: "Hang up the {{ washing }}" } }
          states: { running: off }

  - name: does nothing for a short use of power
    steps:
      - set: { sensor.washer: 20 }
      - wait: 1min
      - set: { sensor.washer: 1 }
      - wait: 1h
      - expect: nothing

  - name: reads kilowatts
    given: { states: { sensor.washer: { state: 0.001, unit_of_measurement: kW } } }
    steps:
      - set: { sensor.washer: 0.2 }
      - wait: 10min
      - expect: { states: { running: on } }

  - name: an unavailable sensor is not the end
    steps:
      - set: { sensor.washer: 2000 }
      - wait: 10min
      - set: { sensor.washer: 2 }
      - set: { sensor.washer: unavailable }
      - wait: 1h
      - expect: { not_called: [persistent_notification.create] }
      - set: { sensor.washer: 0 }
      - wait: 5min
      - expect: { calls: [persistent_notification.create] }

  - name: tells of a run that ended during a restart
    steps:
      - set: { sensor.washer: 2000 }
      - wait: 10min
      - restart: { set: { sensor.washer: 0 } }
      - wait: 5min
      - expect: { called: [{ action: persistent_notification.create, data: { message: Test has finished. } }] }
