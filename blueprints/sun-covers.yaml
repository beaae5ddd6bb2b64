blueprint:
  name: Sun covers
  description: >-
    Lowers blinds while the sun shines on their window, and opens them when it has moved on. A blind that somebody has
    moved stays where it is.
  domain: automation
  input:
    covers:
      name: Blinds
      selector: { entity: { multiple: true, filter: { domain: cover } } }
    facing:
      name: The window faces
      description: 90° is east, 180° is south and 270° is west.
      selector: { number: { min: 0, max: 360, unit_of_measurement: ° } }
    spread:
      name: The sun gets in up to
      description: How far to either side of straight ahead.
      default: 60
      selector: { number: { min: 5, max: 90, unit_of_measurement: ° } }
    min_elevation:
      name: The sun is higher than
      default: 10
      selector: { number: { min: 1, max: 80, unit_of_measurement: ° } }
    position:
      name: Leave open by
      default: 30
      selector: { number: { min: 5, max: 90, unit_of_measurement: "%" } }
    thermometer:
      name: Temperature sensor
      description: Optional. With one, it shades only when it is warm.
      default: null
      selector: { entity: { filter: { domain: sensor, device_class: temperature } } }
    warm_above:
      name: Warm above
      default: 22
      selector: { number: { min: -20, max: 120, step: 0.5, mode: box } }

mode: queued
trigger_variables:
  facing: !input facing
  spread: !input spread
  min_elevation: !input min_elevation
  thermometer: !input thermometer
  warm_above: !input warm_above
variables:
  covers: !input covers
  position: !input position
  sunny: &sunny >-
    {{ state_attr('sun.sun', 'elevation') | float(0) > min_elevation
       and ((state_attr('sun.sun', 'azimuth') | float(0) - facing + 180) % 360 - 180) | abs <= spread }}
  warm: &warm "{{ not thermometer or not is_number(states(thermometer)) or states(thermometer) | float > warm_above }}"
  # Only the sun's arrival lowers the blinds for a second time in a day, since somebody may have opened them.
  shading: >-
    {{ sunny and warm and (trigger.id | default('sun') == 'sun'
       or as_timestamp(this.attributes.last_triggered, 0) < today_at().timestamp()) }}
  # Blinds stop a little off the mark.
  moving: >-
    {% set found = namespace(covers=[]) %}
    {% for cover in covers if state_attr(cover, 'current_position') is number %}
      {% set gap = state_attr(cover, 'current_position') - position %}
      {% if gap > 3 and shading or gap | abs <= 3 and not sunny and trigger.id | default('') != 'warm' %}
        {% set found.covers = found.covers + [cover] %}
      {% endif %}
    {% endfor %}
    {{ found.covers }}

triggers:
  - { id: sun, trigger: template, value_template: *sunny }
  - id: sun
    trigger: template
    value_template: >-
      {{ state_attr('sun.sun', 'elevation') | float(0) <= min_elevation
         or ((state_attr('sun.sun', 'azimuth') | float(0) - facing + 180) % 360 - 180) | abs > spread }}
  - { id: warm, trigger: template, value_template: *warm, for: { minutes: 5 } }
  - { trigger: homeassistant, event: start }
  - { trigger: state, entity_id: !input covers, from: unavailable }
conditions:
  - "{{ moving | count > 0 and is_state('sun.sun', 'above_horizon') }}"
actions:
  - action: cover.set_cover_position
    target: { entity_id: "{{ moving }}" }
    data: { position: "{{ position if sunny else 100 }}" }
