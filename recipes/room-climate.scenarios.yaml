given:
  states:
    sensor.shelf: { state: 19, unit_of_measurement: °C }
    sensor.sill: { state: 69.8, unit_of_measurement: °F }
    sensor.shelf_humidity: 45
    sensor.sill_humidity: 55
  things: { thermometers: [sensor.shelf, sensor.sill], hygrometers: [sensor.shelf_humidity, sensor.sill_humidity] }
scenarios:
  - name: averages across units, and works out the dew point
    steps:
      - expect: { states: { temperature: 20, humidity: 50, dew_point: 9.3 } }
      - set: { sensor.shelf_humidity: 100, sensor.sill_humidity: 100 }
      - expect: { states: { humidity: 100, dew_point: 20 } }

  - name: leaves out a sensor that is unavailable
    steps:
      - set: { sensor.sill: unavailable, sensor.sill_humidity: unknown }
      - expect: { states: { temperature: 19, humidity: 45, dew_point: 6.8 } }

  - name: shows nothing without a sensor
    steps:
      - set: { sensor.shelf: unavailable, sensor.sill: unavailable }
      - expect: { calls: [], states: { temperature: unavailable, humidity: 50, dew_point: unavailable } }

  - name: is up to date after a restart
    steps:
      - restart: { set: { sensor.shelf: 23 } }
      - expect: { states: { temperature: 22 } }
