id: irrigation-pause
version: 1
name: Irrigation pause
description: >-
  Pauses the sprinklers while somebody walks past. Only what was running goes on afterwards, and not a zone that was
  told to stop in the meantime. A sensor that is unavailable counts as still.
things:
  sensors:
    name: Motion sensors
    description: Those that see the path.
    domain: binary_sensor
    device_class: [motion, occupancy, presence]
    multiple: true
  valves:
    name: Sprinklers
    description: A valve or a switch for each zone.
    domain: [valve, switch]
    hints: [sprinkl, irrigat, lawn, garden]
    multiple: true
parameters:
  resume_after:
    name: Resume after
    description: Counts from the end of the last motion.
    type: duration
    default: 10s
    max: 10min
  give_up_after:
    name: Give up after
    description: After a pause this long the water stays off, since its turn is probably over.
    type: duration
    default: 30min
    min: 1min
    max: 12h
creates:
  paused:
    kind: input_text
    description: The paused zones, by their place in the list.
    config: { name: <%= instance.name %> paused zones, icon: "mdi:sprinkler-variant", max: 255 }
  limit:
    kind: timer
    description: Runs during a pause, until it is time to give up.
    config:
      name: <%= instance.name %> irrigation pause
      duration: <%= parameters.give_up_after | hms %>
      restore: true
  run:
    kind: automation
    config:
      alias: <%= instance.name %> irrigation pause
      mode: restart
      variables:
        valves: <%= things.valves %>
        moving: "{{ <%= things.sensors %> | select('is_state', 'on') | list | count > 0 }}"
        running: "{{ valves | select('is_state', ['on', 'open', 'opening']) | list }}"
      triggers:
        - { trigger: state, entity_id: <%= things.sensors %>, to: "on" }
        - { trigger: state, entity_id: <%= things.sensors %>, from: "on" }
        - { id: opened, trigger: state, entity_id: <%= things.valves %>, to: ["on", open, opening] }
        - { trigger: homeassistant, event: start }
      conditions:
        # Motion calls off a resume that is under way. The zones that a resume opens must not.
        - "{{ (moving and running | count > 0) or (is_state(<%= created.limit %>, 'active') and trigger.id != 'opened') }}"
      actions:
        - if: "{{ moving }}"
          then:
            - action: input_text.set_value
              target: { entity_id: <%= created.paused %> }
              data:
                value: >-
                  {% set before = states(<%= created.paused %>).split() if is_state(<%= created.limit %>, 'active') else [] %}
                  {% for valve in valves %}{{ '%d ' % loop.index0 if valve in running or loop.index0 | string in before }}{% endfor %}
            - if: [{ condition: state, entity_id: <%= created.limit %>, state: idle }]
              then: [{ action: timer.start, target: { entity_id: <%= created.limit %> } }]
            - repeat:
                for_each: "{{ running }}"
                sequence:
                  - action: "{{ 'valve.close_valve' if repeat.item.startswith('valve.') else 'switch.turn_off' }}"
                    target: { entity_id: "{{ repeat.item }}" }
                    continue_on_error: true
            - stop: Paused.
        - delay: <%= parameters.resume_after %>
        - repeat:
            for_each: "{{ valves }}"
            sequence:
              - variables: { place: "{{ repeat.index - 1 }}" }
              - condition: &waiting "{{ is_state(<%= created.limit %>, 'active') and place | string in states(<%= created.paused %>).split() }}"
              - alias: After a restart, the zone may need a moment
                wait_template: "{{ has_value(repeat.item) }}"
                timeout: 60
              - condition: *waiting
              - action: "{{ 'valve.open_valve' if repeat.item.startswith('valve.') else 'switch.turn_on' }}"
                target: { entity_id: "{{ repeat.item }}" }
                continue_on_error: true
        - { action: timer.cancel, target: { entity_id: <%= created.limit %> } }
        - { action: input_text.set_value, target: { entity_id: <%= created.paused %> }, data: { value: "" } }
  forget:
    kind: automation
    description: A zone that is paused is already off, so only the call shows that its time is over.
    config:
      alias: <%= instance.name %> irrigation stopped during a pause
      mode: queued
      triggers:
        - { trigger: event, event_type: call_service, event_data: { domain: switch, service: turn_off } }
        - { trigger: event, event_type: call_service, event_data: { domain: valve, service: close_valve } }
      conditions:
        - { condition: state, entity_id: <%= created.limit %>, state: active }
        - "{{ trigger.event.context.id != states[<%= created.run %>].context.id }}"
      actions:
        - action: input_text.set_value
          target: { entity_id: <%= created.paused %> }
          data:
            value: >-
              {% set told = [trigger.event.data.service_data.entity_id | default([])] | flatten %}
              {% for place in states(<%= created.paused %>).split() | select('is_number')
                 if <%= things.valves %>[place | int] | default('') not in told %}{{ place }} {% endfor %}
