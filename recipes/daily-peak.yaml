id: daily-peak
version: 1
name: Daily peak
description: >-
  A sensor with today's highest or lowest value of another. It keeps its value through restarts and dropouts, and starts
  afresh at midnight. It is trigger-based, so it needs the add-on or --config-dir.
things:
  source:
    name: Sensor
    description: Any with a number for its state, such as power or temperature.
    domain: sensor
parameters:
  keep:
    name: Keep the
    description: Make two instances for both.
    type: string
    default: highest
    options: [{ value: highest, label: Highest value }, { value: lowest, label: Lowest value }]
    widget: pulldown
  unit:
    name: Unit
    description: That of the sensor, such as W. With one, Home Assistant draws the history as a graph.
    type: string
    optional: true
creates:
  peak:
    kind: template.sensor
    description: Its attributes are `at`, the time of the peak, and `yesterday`.
    config:
      name: <%= instance.name %> <%= parameters.keep %> today
      icon: mdi:chart-bell-curve
      unit_of_measurement: <%= parameters.unit if parameters.unit %>
      triggers:
        - { trigger: state, entity_id: <%= things.source %>, to: null }
        - { trigger: time, at: "00:00:00" }
        - { trigger: homeassistant, event: start }
        - { trigger: event, event_type: event_template_reloaded }
      variables:
        value: "{{ states(<%= things.source %>) | float(none) }}"
        before: "{{ states(<%= created.peak %>) | float(none) }}"
        age: >-
          {% set at = state_attr(<%= created.peak %>, 'at') %}
          {{ (now().date() - as_local(as_datetime(at)).date()).days if at else none }}
        is_peak: >-
          {{ age != 0 or before is none
             or (value is not none and value <%= ('>' if parameters.keep == 'highest' else '<') | code %> before) }}
      conditions: ["{{ is_peak }}"]
      state: "{{ value }}"
      attributes:
        at: "{{ now().isoformat(timespec='seconds') }}"
        yesterday: "{{ state_attr(<%= created.peak %>, 'yesterday') if age == 0 else before if age == 1 else none }}"
