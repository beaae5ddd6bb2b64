blueprint:
  name: Door left open
  description: Tells you when a door or a window has been open for too long, and reminds you until it is closed.
  domain: automation
  input:
    door:
      name: Door or window
      selector: { entity: { filter: { domain: binary_sensor } } }
    after:
      name: Tell me after
      default: 300
      selector: { number: { min: 1, max: 86400, unit_of_measurement: s, mode: box } }
    every:
      name: Remind me every
      default: 900
      selector: { number: { min: 10, max: 86400, unit_of_measurement: s, mode: box } }
    reminders:
      name: Reminders at most
      default: 2
      selector: { number: { min: 0, max: 100, mode: box } }
    notify:
      name: Also send to
      description: Optional. Notify actions with commas between them, such as notify.mobile_app_phone.
      default: ""
      selector: { text: {} }

# One run lasts until the door is known to be closed, so a sensor that drops out does not start the count again.
mode: single
max_exceeded: silent
variables:
  door: !input door
  after: !input after
  every: !input every
  reminders: !input reminders
  notify: !input notify

triggers:
  - { trigger: state, entity_id: !input door, to: "on" }
  - { trigger: homeassistant, event: start }
  - { trigger: event, event_type: automation_reloaded }
conditions:
  - { condition: state, entity_id: !input door, state: "on" }
actions:
  - { wait_template: &closed "{{ is_state(door, 'off') }}", timeout: !input after }
  - condition: "{{ not wait.completed }}"
  - repeat:
      while: "{{ not wait.completed and repeat.index <= reminders + 1 }}"
      sequence:
        - variables:
            message: >-
              {% set seconds = after + (repeat.index - 1) * every %}
              {{ state_attr(door, 'friendly_name') or door }} has been open for
              {{ '%d s' % seconds if seconds < 60 else '%d min' % (seconds / 60) | round }}.
        - action: persistent_notification.create
          data: { notification_id: "open {{ door }}", title: Left open, message: "{{ message }}" }
        - repeat:
            for_each: "{{ notify.replace(',', ' ').split() }}"
            sequence:
              - action: "{{ repeat.item }}"
                data: { title: Left open, message: "{{ message }}" }
                continue_on_error: true
        - { wait_template: *closed, timeout: !input every }
  - wait_template: *closed
  - { action: persistent_notification.dismiss, data: { notification_id: "open {{ door }}" } }
