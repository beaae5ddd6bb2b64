id: room-climate
version: 1
name: Room climate
description: >-
  A room's average temperature, its average humidity and its dew point, as sensors. Sensors that are unavailable are
  left out, and °C and °F may be mixed. Home Assistant shows the results in your unit.
things:
  thermometers:
    name: Temperature sensors
    description: One is enough.
    domain: sensor
    device_class: temperature
    multiple: true
  hygrometers:
    name: Humidity sensors
    description: One is enough.
    domain: sensor
    device_class: humidity
    multiple: true
creates:
  temperature:
    kind: template.sensor
    description: The average temperature.
    config:
      name: <%= instance.name %> average temperature
      device_class: temperature
      state_class: measurement
      unit_of_measurement: °C
      availability: "{{ <%= things.thermometers %> | map('states') | select('is_number') | list | count > 0 }}"
      state: >-
        {% set read = namespace(celsius=[]) %}
        {% for sensor in <%= things.thermometers %> if is_number(states(sensor)) %}
          {% set value, unit = states(sensor) | float, state_attr(sensor, 'unit_of_measurement') %}
          {% set read.celsius = read.celsius + [(value - 32) / 1.8 if unit == '°F' else value - 273.15 if unit == 'K' else value] %}
        {% endfor %}
        {{ read.celsius | average | round(1) if read.celsius else none }}
  humidity:
    kind: template.sensor
    description: The average relative humidity.
    config:
      name: <%= instance.name %> average humidity
      device_class: humidity
      state_class: measurement
      unit_of_measurement: "%"
      availability: "{{ <%= things.hygrometers %> | map('states') | select('is_number') | list | count > 0 }}"
      state: >-
        {% set read = <%= things.hygrometers %> | map('states') | select('is_number') | map('float') | list %}
        {{ read | average | round(1) if read else none }}
  dew_point:
    kind: template.sensor
    description: Walls and windows that are colder than this get wet. By the Magnus formula.
    config:
      name: <%= instance.name %> dew point
      device_class: temperature
      state_class: measurement
      unit_of_measurement: °C
      availability: "{{ has_value(<%= created.temperature %>) and states(<%= created.humidity %>) | float(0) > 0 }}"
      state: >-
        {% set shown, humidity = states(<%= created.temperature %>) | float(none), states(<%= created.humidity %>) | float(0) %}
        {% if shown is not none and humidity > 0 %}
          {% set celsius = (shown - 32) / 1.8 if is_state_attr(<%= created.temperature %>, 'unit_of_measurement', '°F') else shown %}
          {% set gamma = log(humidity / 100) + 17.62 * celsius / (243.12 + celsius) %}
          {{ (243.12 * gamma / (17.62 - gamma)) | round(1) }}
        {% else %}
          {{ none }}
        {% endif %}
