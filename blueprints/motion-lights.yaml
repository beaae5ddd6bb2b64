blueprint:
  name: Motion lights
  description: Turns lights on when any of several sensors sees motion, and off once all have been still for a while.
  domain: automation
  input:
    sensors:
      name: Motion sensors
      selector: { entity: { multiple: true, filter: { domain: binary_sensor } } }
    lights:
      name: Lights
      selector: { entity: { multiple: true, filter: { domain: light } } }
    hold:
      name: Stay on for
      default: 120
      selector: { number: { min: 1, max: 86400, unit_of_measurement: s, mode: box } }
    brightness:
      name: Brightness
      default: 100
      selector: { number: { min: 1, max: 100, unit_of_measurement: "%" } }
    blockers:
      name: Do nothing while one of these is on
      default: []
      selector: { entity: { multiple: true } }

mode: restart
variables:
  sensors: !input sensors
  blockers: !input blockers
triggers:
  - { trigger: state, entity_id: !input sensors, to: "on" }
conditions:
  - &unblocked "{{ blockers | select('is_state', 'on') | list | count == 0 }}"
actions:
  - action: light.turn_on
    target: { entity_id: !input lights }
    data: { brightness_pct: !input brightness }
  - wait_template: "{{ sensors | select('is_state', 'on') | list | count == 0 }}"
  - delay: !input hold
  - condition: template
    value_template: *unblocked
  - action: light.turn_off
    target: { entity_id: !input lights }
