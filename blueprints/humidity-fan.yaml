blueprint:
  name: Humidity fan
  description: Runs a fan while the air is damp. Whoever has turned the fan on, it goes off again once the air is dry.
  domain: automation
  input:
    hygrometer:
      name: Humidity sensor
      selector: { entity: { filter: { domain: sensor, device_class: humidity } } }
    fan:
      name: Fan
      selector: { entity: { filter: { domain: [fan, switch] } } }
    damp_above:
      name: Start above
      default: 70
      selector: { number: { min: 20, max: 99, unit_of_measurement: "%" } }
    drop:
      name: Stop when it is lower by
      default: 10
      selector: { number: { min: 1, max: 40, unit_of_measurement: "%" } }
    min_run:
      name: Run for at least
      default: 600
      selector: { number: { min: 0, max: 86400, unit_of_measurement: s, mode: box } }
    max_run:
      name: Run for at most
      default: 3600
      selector: { number: { min: 60, max: 86400, unit_of_measurement: s, mode: box } }
    rest:
      name: Rest for
      description: If the fan goes off while the air is still damp, it starts again after this time.
      default: 1800
      selector: { number: { min: 60, max: 86400, unit_of_measurement: s, mode: box } }

mode: queued
max_exceeded: silent
variables:
  hygrometer: !input hygrometer
  fan: !input fan
  damp_above: !input damp_above
  drop: !input drop
  min_run: !input min_run
  max_run: !input max_run
  rest: !input rest
  wanted: >-
    {% set humidity = states(hygrometer) | float(0) %}
    {% set age = (now() - states[fan].last_changed).total_seconds() if has_value(fan) else 0 %}
    {% if is_state(fan, 'on') and (age >= max_run or (age >= min_run and humidity <= damp_above - drop)) %}
      off
    {% elif is_state(fan, 'off') and humidity > damp_above and (age >= rest or trigger.id | default('') == 'news') %}
      on
    {% endif %}

triggers:
  - { id: news, trigger: numeric_state, entity_id: !input hygrometer, above: !input damp_above }
  - { id: news, trigger: homeassistant, event: start }
  - { trigger: time_pattern, minutes: "*" }
conditions:
  - &due "{{ wanted in ['on', 'off'] }}"
actions:
  # The Run button skips the conditions.
  - condition: *due
  - { action: "homeassistant.turn_{{ wanted }}", target: { entity_id: !input fan } }
