id: button-actions
version: 1
name: Button actions
description: >-
  One button for a room's lights: click to switch, double click for full brightness, hold to dim. Holding dims bright
  lights down, and dim or dark ones up. It never dims them off.
things:
  button:
    name: Button
    description: A binary sensor that is on while it is pressed, or an event entity that tells the kinds of press apart.
    domain: [event, binary_sensor]
    hints: [button, switch, remote, dimmer]
  lights:
    name: Lights
    description: A click turns all off if any is on, and otherwise all on.
    domain: light
    multiple: true
  scene:
    name: Scene for a double click
    description: In place of full brightness.
    domain: scene
    optional: true
parameters:
  dim_time:
    name: Dim all the way in
    description: Shorter is quicker, and harder to stop in the right place.
    type: duration
    default: 5s
    min: 2s
    max: 30s
  click_events:
    name: Click
    description: For an event entity, the event types that mean a click.
    section: Event types
    type: string
    pattern: '\w+([ ,]+\w+)*'
    default: single_press, single, press, short_release, single_push, multi_press_1
  double_events:
    name: Double click
    description: Those that mean a double click.
    section: Event types
    type: string
    pattern: '\w+([ ,]+\w+)*'
    default: multi_press, double, double_press, double_push, multi_press_2
  hold_events:
    name: Hold
    description: Those that mean that it is being held. Any other event ends the dimming.
    section: Event types
    type: string
    pattern: '\w+([ ,]+\w+)*'
    default: long_press_start, long_press, hold, long_push, repeat
creates:
  run:
    kind: automation
    config:
      alias: <%= instance.name %> button
      mode: single
      max_exceeded: silent
      triggers:
        - $if: things.button is startingwith('event.')
          then: { id: event, trigger: state, entity_id: <%= things.button %>, to: null }
          else:
            - id: click
              trigger: multi_click
              entity_id: <%= things.button %>
              timing: [on for at most 500ms, off for at least 400ms]
              invalid_cooldown: 0
            - id: double
              trigger: multi_click
              entity_id: <%= things.button %>
              timing: [on for at most 500ms, off for at most 400ms, on for at most 500ms]
              invalid_cooldown: 0
            - { id: hold, trigger: hold, entity_id: <%= things.button %>, for: 600ms }
      variables:
        button: <%= things.button %>
        lit: "{{ <%= things.lights %> | select('is_state', 'on') | list }}"
        holding: <%= parameters.hold_events | replace(',', ' ') | split(' ') | select %>
        # An event entity's state is the time of its last event, which it shows again when it comes back online.
        gesture: >-
          {% set kind = state_attr(button, 'event_type') %}
          {% if trigger.id | default('') != 'event' %}{{ trigger.id | default('click') }}
          {% elif now().timestamp() - as_timestamp(states(button), 0) > 10 %}none
          {% elif kind in holding %}{{ 'none' if kind == 'repeat' else 'hold' }}
          {% elif kind in <%= parameters.double_events | replace(',', ' ') | split(' ') | select %> %}double
          {% elif kind in <%= parameters.click_events | replace(',', ' ') | split(' ') | select %> %}click
          {% endif %}
      conditions: ["{{ gesture in ['click', 'double', 'hold'] }}"]
      actions:
        - choose:
            - conditions: "{{ gesture == 'click' }}"
              sequence:
                - { action: "light.turn_{{ 'off' if lit else 'on' }}", target: { entity_id: <%= things.lights %> } }
            - conditions: "{{ gesture == 'double' }}"
              sequence:
                - $if: things.scene
                  then: { action: scene.turn_on, target: { entity_id: <%= things.scene %> } }
                  else:
                    action: light.turn_on
                    target: { entity_id: <%= things.lights %> }
                    data: { brightness_pct: 100 }
          default:
            - variables:
                first: "{{ lit | map('state_attr', 'brightness') | select | max | default(0) }}"
                stride: "{{ (-255 if first > 127 else 255) * 0.25 / <%= parameters.dim_time %> }}"
            - repeat:
                sequence:
                  - variables: { level: "{{ ([3, first + repeat.index * stride, 255] | sort)[1] | int }}" }
                  - action: light.turn_on
                    target: { entity_id: "{{ lit or <%= things.lights %> }}" }
                    data: { brightness: "{{ level }}", transition: 0.25 }
                  - wait_template: "{{ not (is_state(button, 'on') or state_attr(button, 'event_type') in holding) }}"
                    timeout: 0.25
                until: "{{ wait.completed or level == (3 if stride < 0 else 255) }}"
