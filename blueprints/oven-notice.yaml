blueprint:
  name: Oven notice
  description: >-
    While the oven is on, shows its temperature on displays and phones that run the Home Assistant app, with a button
    that turns it off.
  domain: automation
  input:
    oven:
      name: Oven
      selector: { entity: { filter: { domain: [switch, climate] } } }
    thermometer:
      name: Oven temperature
      selector: { entity: { filter: { domain: sensor, device_class: temperature } } }
    notify:
      name: Show on
      description: Notify actions of the app, with commas between them, such as notify.mobile_app_kitchen_tablet.
      selector: { text: {} }
    step:
      name: Update after a change of
      default: 5
      selector: { number: { min: 1, max: 50, unit_of_measurement: ° } }

mode: restart
trigger_variables:
  oven: !input oven
variables:
  thermometer: !input thermometer
  notify: !input notify
  step: !input step
  displays: "{{ notify.replace(',', ' ').split() }}"

triggers:
  - { trigger: state, entity_id: !input oven, not_to: [unavailable, unknown] }
  - { trigger: homeassistant, event: start }
  - id: button
    trigger: event
    event_type: mobile_app_notification_action
    event_data: { action: "turn off {{ oven }}" }
conditions:
  - "{{ has_value(oven) or trigger.id == 'button' }}"
actions:
  - if: "{{ trigger.id | default('') == 'button' }}"
    then:
      - { action: homeassistant.turn_off, target: { entity_id: !input oven }, continue_on_error: true }
      # The press has closed the notice. If the oven goes off, this run ends here; if not, the notice comes back.
      - delay: 10
  - repeat:
      while: "{{ not is_state(oven, 'off') }}"
      sequence:
        - variables: { shown: "{{ states(thermometer) | float(none) }}" }
        - repeat:
            for_each: "{{ displays }}"
            sequence:
              - action: "{{ repeat.item }}"
                continue_on_error: true
                data:
                  title: "{{ state_attr(oven, 'friendly_name') or 'The oven' }} is on"
                  message: >-
                    {{ 'Its temperature is not known.' if shown is none
                       else 'It is at %d %s.' % (shown | round, state_attr(thermometer, 'unit_of_measurement') or '°') }}
                  data:
                    tag: !input oven
                    alert_once: true
                    actions: [{ action: "turn off {{ oven }}", title: Turn off }]
        # The app's push service allows only so many messages a day.
        - delay: 30
        - wait_template: >-
            {% set degrees = states(thermometer) | float(none) %}
            {{ degrees != shown if none in [degrees, shown] else (degrees - shown) | abs >= step }}
  - repeat:
      for_each: "{{ displays }}"
      sequence:
        - action: "{{ repeat.item }}"
          continue_on_error: true
          data: { message: clear_notification, data: { tag: !input oven } }
