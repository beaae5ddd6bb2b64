blueprint:
  name: Appliance done
  description: Tells you when the washing machine, the dryer or the dishwasher has finished, by the power that it draws.
  domain: automation
  input:
    power:
      name: Power sensor
      selector: { entity: { filter: { domain: sensor, device_class: power } } }
    message:
      name: Message
      default: The appliance has finished.
      selector: { text: {} }
    idle_below:
      name: Idle below
      default: 5
      selector: { number: { min: 0.1, max: 5000, step: 0.1, unit_of_measurement: W, mode: box } }
    busy_for:
      name: It has started when busy for
      default: 120
      selector: { number: { min: 1, max: 3600, unit_of_measurement: s, mode: box } }
    idle_for:
      name: It has finished when idle for
      default: 300
      selector: { number: { min: 1, max: 7200, unit_of_measurement: s, mode: box } }
    notify:
      name: Also send to
      description: Optional. Notify actions with commas between them, such as notify.mobile_app_phone.
      default: ""
      selector: { text: {} }
    memory:
      name: Memory
      description: Optional. A toggle helper that is on while the appliance runs, so that a restart loses no message.
      default: null
      selector: { entity: { filter: { domain: input_boolean } } }

mode: single
max_exceeded: silent
trigger_variables:
  power: !input power
  idle_below: !input idle_below
variables:
  message: !input message
  notify: !input notify
  memory: !input memory
  resuming: "{{ memory is string and is_state(memory, 'on') }}"

triggers:
  - trigger: template
    value_template: &busy >-
      {{ states(power) | float(0) * (1000 if is_state_attr(power, 'unit_of_measurement', 'kW') else 1) >= idle_below }}
  - { trigger: homeassistant, event: start }
  - { trigger: event, event_type: automation_reloaded }
conditions:
  - or: ["{{ resuming }}", *busy]
actions:
  - if: "{{ not resuming }}"
    then:
      # A sensor without a value is neither busy nor idle.
      - wait_template: &idle >-
          {{ is_number(states(power))
             and states(power) | float * (1000 if is_state_attr(power, 'unit_of_measurement', 'kW') else 1) < idle_below }}
        timeout: !input busy_for
      - if: "{{ wait.completed or not is_number(states(power)) }}"
        then: [{ stop: It has not started. }]
      - if: "{{ memory is string }}"
        then: [{ action: input_boolean.turn_on, target: { entity_id: "{{ memory }}" } }]
      - { action: persistent_notification.dismiss, data: { notification_id: "done {{ power }}" } }
  - alias: Wait out the pauses of its programme
    repeat:
      sequence:
        - wait_template: *idle
        - { wait_template: *busy, timeout: !input idle_for }
      until: "{{ not wait.completed and is_number(states(power)) }}"
  - if: "{{ memory is string }}"
    then: [{ action: input_boolean.turn_off, target: { entity_id: "{{ memory }}" } }]
  - action: persistent_notification.create
    data: { notification_id: "done {{ power }}", title: Finished, message: "{{ message }}" }
  - repeat:
      for_each: "{{ notify.replace(',', ' ').split() }}"
      sequence:
        - { action: "{{ repeat.item }}", data: { title: Finished, message: "{{ message }}" }, continue_on_error: true }
