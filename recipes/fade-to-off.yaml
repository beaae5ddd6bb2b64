id: fade-to-off
version: 1
name: Fade to off
description: >-
  At the press of a button, the lights that are on grow warm and dim, and then go off. It fades in small steps, so the
  lights need neither long transitions nor colours. After a restart, the fade starts again from where the lights are.
things:
  button:
    name: Button
    description: Any kind of press starts the fade.
    domain: [event, input_button]
    hints: [button, switch, remote, dimmer]
  lights:
    name: Lights
    description: One that you turn off during the fade stays off.
    domain: light
    multiple: true
parameters:
  duration:
    name: Fade for
    description: From the press until the lights go off.
    type: duration
    default: 2min
    min: 1s
    max: 1h
  color:
    name: Colour at the end
    description: A light that cannot show it gets as near as it can.
    type: color
    default: 2000K
creates:
  fading:
    kind: input_boolean
    description: Turn it on to start the fade without the button, and off to stop it.
    config: { name: <%= instance.name %> fade to off, icon: "mdi:weather-sunset-down" }
  press:
    kind: automation
    config:
      alias: <%= instance.name %> fade button
      triggers: [{ trigger: state, entity_id: <%= things.button %>, to: null }]
      # A button's state is the time of its last press, which it shows again when it comes back online.
      conditions: ["{{ now().timestamp() - as_timestamp(trigger.to_state.state | default(0), 0) < 10 }}"]
      actions: [{ action: input_boolean.turn_on, target: { entity_id: <%= created.fading %> } }]
  run:
    kind: automation
    config:
      alias: <%= instance.name %> fade to off
      mode: restart
      triggers:
        - { trigger: state, entity_id: <%= created.fading %>, to: "on" }
        - { id: start, trigger: homeassistant, event: start }
      conditions: [{ condition: state, entity_id: <%= created.fading %>, state: "on" }]
      actions:
        - if: [{ condition: trigger, id: start }]
          then: [{ wait_template: "{{ <%= things.lights %> | reject('has_value') | list | count == 0 }}", timeout: 60 }]
        - variables:
            steps: <%= (parameters.duration / 4) | round(0, 'ceil') | clamp(1, 100) %>
            pace: "{{ <%= parameters.duration %> / steps }}"
            lit: "{{ <%= things.lights %> | select('is_state', 'on') | list }}"
            at_first: >-
              {{ dict(zip(lit, zip(lit | map('state_attr', 'brightness'),
                                   lit | map('state_attr', 'color_temp_kelvin'),
                                   lit | map('state_attr', 'rgb_color')))) }}
        - repeat:
            while: "{{ repeat.index <= steps and lit | count > 0 and is_state(<%= created.fading %>, 'on') }}"
            sequence:
              - variables: { part: "{{ repeat.index / steps }}" }
              - repeat:
                  for_each: "{{ lit | select('is_state', 'on') | reject('is_state_attr', 'supported_color_modes', ['onoff']) | list }}"
                  sequence:
                    - action: light.turn_on
                      target: { entity_id: "{{ repeat.item }}" }
                      continue_on_error: true
                      data: >-
                        {% set brightness, kelvin, rgb = at_first[repeat.item] %}
                        {% set modes = state_attr(repeat.item, 'supported_color_modes') or [] %}
                        {% set dim = {'brightness': [1, (brightness or 255) * (1 - part)] | max | int, 'transition': pace} %}
                        {% set last_kelvin, last_rgb = <%= parameters.color.kelvin %>, <%= parameters.color.rgb %> %}
                        {% if last_kelvin and kelvin and 'color_temp' in modes %}
                          {% set last = [last_kelvin, state_attr(repeat.item, 'min_color_temp_kelvin') or 0] | max %}
                          {{ dict(dim, color_temp_kelvin=(kelvin + (last - kelvin) * part) | int) }}
                        {% elif rgb and modes | reject('eq', 'color_temp') | list %}
                          {% set mix = namespace(rgb=[]) %}
                          {% for first, last in zip(rgb, last_rgb) %}
                            {% set mix.rgb = mix.rgb + [(first + (last - first) * part) | int] %}
                          {% endfor %}
                          {{ dict(dim, rgb_color=mix.rgb) }}
                        {% else %}
                          {{ dim }}
                        {% endif %}
              - { wait_template: "{{ is_state(<%= created.fading %>, 'off') }}", timeout: "{{ pace }}" }
        - { condition: state, entity_id: <%= created.fading %>, state: "on" }
        - if: "{{ lit | count > 0 }}"
          then: [{ action: light.turn_off, target: { entity_id: "{{ lit }}" }, continue_on_error: true }]
        - { action: input_boolean.turn_off, target: { entity_id: <%= created.fading %> } }
