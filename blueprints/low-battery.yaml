blueprint:
  name: Low battery
  description: Once a day, lists the batteries that are running low in one message.
  domain: automation
  input:
    batteries:
      name: Batteries
      description: Leave it empty for all, also those that you add later.
      default: []
      selector: { entity: { multiple: true, filter: { device_class: battery } } }
    ignored:
      name: Except
      default: []
      selector: { entity: { multiple: true, filter: { device_class: battery } } }
    low_below:
      name: Low below
      default: 20
      selector: { number: { min: 1, max: 100, unit_of_measurement: "%" } }
    at:
      name: Check at
      default: "18:00:00"
      selector: { time: {} }
    silent:
      name: Also list those that are unavailable
      default: true
      selector: { boolean: {} }
    notify:
      name: Also send to
      description: Optional. Notify actions with commas between them, such as notify.mobile_app_phone.
      default: ""
      selector: { text: {} }

mode: restart
variables:
  batteries: !input batteries
  ignored: !input ignored
  low_below: !input low_below
  at: !input at
  silent: !input silent
  notify: !input notify

triggers:
  - { id: time, trigger: time, at: !input at }
  - { id: start, trigger: homeassistant, event: start }
conditions:
  - alias: It is time, or today's check was missed
    condition: template
    value_template: >-
      {{ trigger.id == 'time'
         or as_timestamp(this.attributes.last_triggered, 0) < today_at(at).timestamp() <= now().timestamp() }}
actions:
  - alias: Give the sensors time to come back after a restart
    delay: "{{ 300 if trigger.id | default('') == 'start' else 0 }}"
  - variables:
      message: >-
        {% set all = (states.sensor | list + states.binary_sensor | list)
                     | selectattr('attributes.device_class', 'defined')
                     | selectattr('attributes.device_class', 'eq', 'battery') %}
        {% for battery in (expand(batteries) if batteries else all) | sort(attribute='name')
           if battery.entity_id not in ignored %}
          {%- if battery.state == 'on' %}{{ '- %s: low\n' % battery.name }}
          {%- elif battery.state | float(100) < low_below %}{{ '- %s: %d %%\n' % (battery.name, battery.state | float) }}
          {%- elif silent and battery.state == 'unavailable' %}{{ '- %s: unavailable\n' % battery.name }}
          {%- endif %}
        {%- endfor %}
  - if: "{{ not message }}"
    then:
      - { action: persistent_notification.dismiss, data: { notification_id: "{{ this.entity_id }}" } }
      - stop: No battery is low.
  - action: persistent_notification.create
    data: { notification_id: "{{ this.entity_id }}", title: Low batteries, message: "{{ message }}" }
  - repeat:
      for_each: "{{ notify.replace(',', ' ').split() }}"
      sequence:
        - action: "{{ repeat.item }}"
          data: { title: Low batteries, message: "{{ message }}" }
          continue_on_error: true
