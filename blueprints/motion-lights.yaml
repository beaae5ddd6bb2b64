blueprint:
  name: Motion lights
  description: >-
    Turns lights on when any of several sensors sees motion, and off once all have been still for a while. Lights that
    somebody has switched by hand are left alone.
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
    light_sensor:
      name: Light sensor
      description: Optional. With one, the lights come on only in the dark.
      default: null
      selector: { entity: { filter: { domain: sensor, device_class: illuminance } } }
    dark_below:
      name: Dark below
      default: 30
      selector: { number: { min: 1, max: 100000, unit_of_measurement: lx, mode: box } }
    blockers:
      name: Do nothing while one of these is on
      default: []
      selector: { entity: { multiple: true } }
    memory:
      name: Memory
      description: Optional. A toggle helper for this automation alone, with which the lights also go off after a restart.
      default: null
      selector: { entity: { filter: { domain: input_boolean } } }

# One run lasts for as long as somebody is there, and so further motion cannot undo what they do by hand.
mode: single
max_exceeded: silent
variables:
  sensors: !input sensors
  lights: !input lights
  hold: !input hold
  light_sensor: !input light_sensor
  dark_below: !input dark_below
  blockers: !input blockers
  memory: !input memory
  began: "{{ now().timestamp() }}"
  moving: "{{ sensors | select('is_state', 'on') | list | count > 0 }}"
  # A light sensor that reports slowly may still show the lights that have just gone off.
  dark: >-
    {{ not light_sensor or states(light_sensor) | float(0) < dark_below
       or expand(lights) | selectattr('last_changed', '>', now() - timedelta(minutes=1)) | list | count > 0 }}
  lighting: >-
    {{ trigger.id | default('motion') == 'motion' and dark
       and (lights + blockers) | select('is_state', 'on') | list | count == 0 }}
  resuming: "{{ memory is string and is_state(memory, 'on') }}"

triggers:
  - { id: motion, trigger: state, entity_id: !input sensors, to: "on" }
  - { id: switched off, trigger: state, entity_id: !input lights, from: "on", to: "off" }
  - { id: resume, trigger: homeassistant, event: start }
  - { id: resume, trigger: event, event_type: automation_reloaded }
conditions:
  - "{{ lighting or resuming or (trigger.id == 'switched off' and moving) }}"
actions:
  - if: "{{ lighting }}"
    then:
      - if: "{{ memory is string }}"
        then: [{ action: input_boolean.turn_on, target: { entity_id: "{{ memory }}" } }]
      - action: light.turn_on
        target: { entity_id: !input lights }
        data: { brightness_pct: !input brightness }
        continue_on_error: true
  - variables: { ours: "{{ lighting or resuming }}" }
  - alias: Wait until all is still, or somebody takes over
    repeat:
      sequence:
        - wait_for_trigger:
            - { id: motion, trigger: state, entity_id: !input sensors, to: "on" }
            - { id: motion, trigger: state, entity_id: !input sensors, from: "on" }
            - { id: switched on, trigger: state, entity_id: !input lights, from: "off", to: "on" }
          timeout: "{{ 86400 if sensors | select('is_state', 'on') | list else hold }}"
        # For the first seconds, a light that comes on is answering us.
        - variables:
            by_hand: "{{ wait.completed and wait.trigger.id == 'switched on' and now().timestamp() - began > 10 }}"
      until: "{{ by_hand or not (wait.completed or sensors | select('is_state', 'on') | list) }}"
  - if: "{{ ours and not by_hand and not blockers | select('is_state', 'on') | list }}"
    then:
      - { action: light.turn_off, target: { entity_id: !input lights }, continue_on_error: true }
  - if: "{{ memory is string }}"
    then: [{ action: input_boolean.turn_off, target: { entity_id: "{{ memory }}" } }]
