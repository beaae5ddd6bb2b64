blueprint:
  name: Thermostat
  description: >-
    Holds a temperature with a heater or a cooler on a switch, without switching it too often. If the sensor fails, it
    goes off at once.
  domain: automation
  input:
    thermometer:
      name: Temperature sensor
      selector: { entity: { filter: { domain: sensor, device_class: temperature } } }
    heater:
      name: Heater or cooler
      selector: { entity: { filter: { domain: [switch, input_boolean] } } }
    target:
      name: Target temperature
      description: In the unit of the sensor.
      default: 20
      selector: { number: { min: -50, max: 250, step: 0.1, mode: box } }
    dial:
      name: Dial
      description: Optional. A number that stands in for the target temperature.
      default: null
      selector: { entity: { filter: { domain: [input_number, number] } } }
    tolerance:
      name: Tolerance
      description: It switches this far below and above the target.
      default: 0.5
      selector: { number: { min: 0.1, max: 10, step: 0.1, mode: box } }
    cooling:
      name: It cools
      default: false
      selector: { boolean: {} }
    min_cycle:
      name: Stay on or off for at least
      default: 300
      selector: { number: { min: 0, max: 7200, unit_of_measurement: s, mode: box } }
    stale_after:
      name: The sensor has failed when silent for
      default: 7200
      selector: { number: { min: 60, max: 604800, unit_of_measurement: s, mode: box } }
    pauses:
      name: Stay off while one of these is on
      default: []
      selector: { entity: { multiple: true } }

mode: queued
max_exceeded: silent
variables:
  thermometer: !input thermometer
  heater: !input heater
  target: !input target
  dial: !input dial
  tolerance: !input tolerance
  cooling: !input cooling
  min_cycle: !input min_cycle
  stale_after: !input stale_after
  pauses: !input pauses
  wanted: >-
    {% if not is_number(states(thermometer))
          or (now() - states[thermometer].last_reported).total_seconds() > stale_after %}
      off
    {% elif not has_value(heater) or (now() - states[heater].last_changed).total_seconds() < min_cycle %}
      as it is
    {% elif pauses | select('is_state', 'on') | list %}
      off
    {% else %}
      {% set goal = states(dial) | float(target) if dial else target %}
      {% set need = ((goal - states(thermometer) | float) * (-1 if cooling else 1)) | round(3) %}
      {{ 'on' if need >= tolerance else 'off' if need <= -tolerance else 'as it is' }}
    {% endif %}

triggers:
  - { trigger: state, entity_id: !input thermometer, to: null }
  - { trigger: state, entity_id: !input pauses, to: null }
  # For the dial, the end of a cycle, a silent sensor, a restart, and a command that got lost.
  - { trigger: time_pattern, minutes: "*" }
conditions:
  - &due "{{ [wanted, states(heater)] in [['on', 'off'], ['off', 'on']] }}"
actions:
  # The Run button skips the conditions.
  - condition: *due
  - { action: "homeassistant.turn_{{ wanted }}", target: { entity_id: !input heater } }
