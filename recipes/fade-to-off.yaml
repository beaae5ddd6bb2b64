id: fade-to-off
version: 1
name: Fade to off
description: At the press of a button, the lights that are on grow warm and dim, and then go off.
things:
  button: { name: Button, domain: [event, button, input_button] }
  lights: { name: Lights, domain: light, multiple: true }
parameters:
  duration: { name: Fade for, type: duration, default: 2min, min: 1s, max: 1h }
  color: { name: Colour at the end, type: color, default: 2000K }
creates:
  fade:
    kind: script
    config:
      alias: <%= instance.name %> fade to off
      mode: restart
      sequence:
        - variables:
            lit: "{{ <%= things.lights %> | select('is_state', 'on') | list }}"
        - { condition: template, value_template: "{{ lit | count > 0 }}" }
        - action: light.turn_on
          target: { entity_id: "{{ lit }}" }
          data: "{{ dict(<%= parameters.color.light %>, brightness=1, transition=<%= parameters.duration %>) }}"
        - delay: <%= parameters.duration %>
        - { action: light.turn_off, target: { entity_id: "{{ lit }}" } }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> fade to off
      triggers:
        - { trigger: state, entity_id: <%= things.button %>, not_from: [unavailable], not_to: [unavailable, unknown] }
      actions:
        - { action: script.turn_on, target: { entity_id: <%= created.fade %> } }
