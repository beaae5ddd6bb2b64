id: away-mode
version: 1
name: Away mode
description: >-
  Once everybody has left, turns things off, locks up and turns the heating down. Lamps can make the home look lived in
  during the evening. It never unlocks anything, and somebody whose whereabouts are unknown counts as neither gone nor
  back.
things:
  people:
    name: People
    description: Everybody who lives here.
    domain: person
    multiple: true
  devices:
    name: Turn off
    description: They stay off when you come back.
    domain: [light, switch, fan, media_player]
    multiple: true
    optional: true
  locks:
    name: Lock
    description: Locks that need no code.
    domain: lock
    multiple: true
    optional: true
  thermostats:
    name: Thermostats
    description: Each gets the presets below, if it has them.
    section: Heating
    domain: climate
    supported_features: 16
    multiple: true
    optional: true
  lamps:
    name: Lamps
    description: On from sunset until bedtime while you are away.
    section: Look lived in
    domain: light
    multiple: true
    optional: true
parameters:
  after:
    name: Start after
    description: So that taking out the bins is no absence.
    type: duration
    default: 10min
    max: 24h
  away_preset:
    name: Preset while away
    description: Often away or eco.
    section: Heating
    type: string
    default: away
  home_preset:
    name: Preset on return
    description: Often home, comfort or none. Only for thermostats that are still on the other one.
    section: Heating
    type: string
    default: home
  bedtime:
    name: Bedtime
    description: When the lamps go off.
    section: Look lived in
    type: time
    default: "23:00"
creates:
  away:
    kind: input_boolean
    description: On while the home is empty. You can switch it by hand, and use it in other automations.
    config: { name: <%= instance.name %> away, icon: "mdi:home-export-outline" }
  guests:
    kind: input_boolean
    description: While it is on, the home is not empty.
    config: { name: <%= instance.name %> has guests, icon: "mdi:account-multiple" }
  watch:
    kind: automation
    config:
      alias: <%= instance.name %> away mode presence
      mode: restart
      triggers:
        - trigger: template
          value_template: &empty >-
            {{ is_state(<%= created.guests %>, 'off')
               and <%= things.people %> | map('states') | select('in', ['home', 'unknown', 'unavailable']) | list | count == 0 }}
        - { trigger: state, entity_id: <%= things.people %>, to: home }
        - { trigger: state, entity_id: <%= created.guests %>, to: "on" }
        - { id: start, trigger: homeassistant, event: start }
      actions:
        # Some releases fire the start trigger before the automations that follow the switch are listening.
        - { if: [{ condition: trigger, id: start }], then: [{ delay: 1 }] }
        - if: "{{ is_state(<%= created.guests %>, 'on') or 'home' in <%= things.people %> | map('states') }}"
          then: [{ action: input_boolean.turn_off, target: { entity_id: <%= created.away %> } }]
          else:
            - delay: <%= parameters.after %>
            - condition: *empty
            - { action: input_boolean.turn_on, target: { entity_id: <%= created.away %> } }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> away mode
      mode: queued
      triggers:
        - { id: leave, trigger: state, entity_id: <%= created.away %>, from: "off", to: "on" }
        - { id: return, trigger: state, entity_id: <%= created.away %>, from: "on", to: "off" }
      variables:
        leaving: "{{ trigger.id | default('leave') == 'leave' }}"
        away_preset: <%= parameters.away_preset %>
        preset: "{{ away_preset if leaving else <%= parameters.home_preset %> }}"
        devices: "{{ <%= things.devices %> | reject('in', <%= things.lamps %>) | list }}"
        locks: <%= things.locks %>
      actions:
        - if: "{{ leaving and locks | count > 0 }}"
          then: [{ action: lock.lock, target: { entity_id: "{{ locks }}" }, continue_on_error: true }]
        - if: "{{ leaving and devices | count > 0 }}"
          then: [{ action: homeassistant.turn_off, target: { entity_id: "{{ devices }}" }, continue_on_error: true }]
        - repeat:
            for_each: <%= things.thermostats %>
            sequence:
              - condition: >-
                  {{ preset in (state_attr(repeat.item, 'preset_modes') or [])
                     and (leaving or is_state_attr(repeat.item, 'preset_mode', away_preset)) }}
              - action: climate.set_preset_mode
                target: { entity_id: "{{ repeat.item }}" }
                data: { preset_mode: "{{ preset }}" }
                continue_on_error: true
  evening:
    kind: automation
    when: things.lamps
    config:
      alias: <%= instance.name %> away mode lamps
      mode: queued
      triggers:
        - { trigger: sun, event: sunset }
        - { trigger: time, at: <%= parameters.bedtime %> }
        - { trigger: state, entity_id: <%= created.away %>, to: "on" }
        - { trigger: homeassistant, event: start }
      conditions: [{ condition: state, entity_id: <%= created.away %>, state: "on" }]
      actions:
        - if: [{ condition: time_window, after: sunset - 1min, before: <%= parameters.bedtime %> }]
          then: [{ action: light.turn_on, target: { entity_id: <%= things.lamps %> } }]
          else: [{ action: light.turn_off, target: { entity_id: <%= things.lamps %> } }]
