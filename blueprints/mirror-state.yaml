blueprint:
  name: Mirror state
  description: Turns lights, switches and fans on and off together with another entity.
  domain: automation
  input:
    leader:
      name: Follow
      selector: { entity: { filter: { domain: [switch, light, fan, binary_sensor, input_boolean] } } }
    followers:
      name: Followers
      selector: { entity: { multiple: true, filter: { domain: [switch, light, fan, input_boolean] } } }
    invert:
      name: Do the opposite
      default: false
      selector: { boolean: {} }

# Followers answer late, so each change is passed on, in order, whatever state they show.
mode: queued
max: 50
variables:
  leader: !input leader
  followers: !input followers
  invert: !input invert

triggers:
  - { trigger: state, entity_id: !input leader, to: ["on", "off"] }
  - { trigger: homeassistant, event: start }
  - { id: back, trigger: state, entity_id: !input followers, from: unavailable, to: ["on", "off"] }
actions:
  - variables:
      wanted: "{{ 'on' if is_state(leader, 'on') != invert else 'off' }}"
      targets: >-
        {{ ([trigger.entity_id] if trigger.id | default('') == 'back' else followers)
           | reject('eq', leader) | select('has_value') | list }}
  - condition: "{{ has_value(leader) and targets | count > 0 }}"
  - { action: "homeassistant.turn_{{ wanted }}", target: { entity_id: "{{ targets }}" } }
