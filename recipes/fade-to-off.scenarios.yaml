given:
  states:
    event.bedside: 2027-01-01T22:00:00+00:00
    light.ceiling: { state: on, brightness: 200, color_temp_kelvin: 4000, supported_color_modes: [color_temp] }
    light.desk: off
  things: { button: event.bedside, lights: [light.ceiling, light.desk] }
scenarios:
  - name: grows warm and dim for two minutes, and then goes off
    steps:
      - set: { event.bedside: now }
      - wait: 58s
      - expect: { states: { light.ceiling: { state: on, brightness: 100, color_temp_kelvin: 3000 } } }
      - wait: 61s
      - expect:
          states: { light.ceiling: { state: on, brightness: 1, color_temp_kelvin: 2000 } }
          not_called: [light.turn_on light.desk]
      - wait: 2s
      - expect: { calls: [light.turn_off light.ceiling], states: { fading: off } }

  - name: each light does what it can
    given:
      states:
        light.ceiling: { min_color_temp_kelvin: 2700 }
        light.desk: { state: on, brightness: 100, supported_color_modes: [brightness] }
        light.plug: { state: on, supported_color_modes: [onoff] }
        light.strip: { state: on, brightness: 255, rgb_color: [0, 0, 255], supported_color_modes: [rgb] }
      things: { lights: [light.ceiling, light.desk, light.plug, light.strip] }
    steps:
      - set: { event.bedside: now }
      - wait: 119s
      - expect:
          states:
            light.ceiling: { color_temp_kelvin: 2700 }
            light.desk: { brightness: 1 }
            light.strip: { rgb_color: [255, 137, 14] }
          not_called: [light.turn_on light.plug]
      - wait: 2s
      - expect: { calls: [light.turn_off light.ceiling light.desk light.plug light.strip] }

  - name: a light that is turned off by hand stays off
    steps:
      - set: { event.bedside: now }
      - wait: 10s
      - call: light.turn_off light.ceiling
      - expect: { called: [light.turn_on light.ceiling] }
      - wait: 5min
      - expect: { not_called: [light.turn_on] }

  - name: can be stopped
    steps:
      - call: input_boolean.turn_on fading
      - wait: 58s
      - call: input_boolean.turn_off fading
      - wait: 5min
      - expect: { states: { light.ceiling: { state: on, brightness: 100 } } }

  - name: does nothing when all lights are off
    given: { states: { light.ceiling: off } }
    steps:
      - set: { event.bedside: now }
      - expect: { calls: [], states: { fading: off } }

  - name: does nothing when the button has been unavailable
    steps:
      - set: { event.bedside: unavailable }
      - set: { event.bedside: 2027-01-01T22:00:00+00:00 }
      - expect: nothing

  - name: goes on after a restart, once the lights are back
    steps:
      - set: { event.bedside: now }
      - wait: 58s
      - restart: { set: { light.ceiling: unavailable } }
      - wait: 20s
      - set: { light.ceiling: on }
      - wait: 58s
      - expect: { states: { light.ceiling: { brightness: 50 } } }
      - wait: 63s
      - expect: { states: { light.ceiling: off } }
