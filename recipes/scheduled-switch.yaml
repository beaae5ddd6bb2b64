id: scheduled-switch
version: 1
name: Scheduled switch
description: >-
  Turns things on and off by the clock or by the sun. In between, you can switch them as you like. A time that passed
  while Home Assistant was down is made up for, unless it is given as cron, and a device that is unavailable is waited
  for.
things:
  switches:
    name: Devices
    description: What to turn on and off.
    domain: [switch, light, fan, input_boolean]
    multiple: true
parameters:
  on_at:
    name: Turn on at
    description: Such as weekdays 7:30 or sunset - 30min.
    type: schedule
  off_at:
    name: Turn off at
    description: Such as 23:00 or sunrise.
    type: schedule
creates:
  run:
    kind: automation
    config:
      alias: <%= instance.name %> schedule
      mode: restart
      triggers:
        - { id: "on", trigger: schedule, at: <%= parameters.on_at %> }
        - { id: "off", trigger: schedule, at: <%= parameters.off_at %> }
        - { id: start, trigger: homeassistant, event: start }
      variables:
        switches: <%= things.switches %>
        schedules:
          - $for: state
            in: ["on", "off"]
            do:
              state: <%= state %>
              type: <%= parameters[state ~ '_at'].type %>
              days: <%= parameters[state ~ '_at'].days | default([]) %>
              date: <%= parameters[state ~ '_at'].date | default('') %>
              time: <%= parameters[state ~ '_at'].time | default('') %>
              event: <%= parameters[state ~ '_at'].event | default('') %>
              offset: <%= parameters[state ~ '_at'].offset | default(0) %>
        # The latest of the times since the last run. A past sunrise is known only to a few minutes.
        missed: >-
          {% set last_run = as_timestamp(this.attributes.last_triggered, 0) %}
          {% set latest = namespace(state='', at=0) %}
          {% for when in schedules if when.type != 'cron' %}
            {% set sun = state_attr('sun.sun', 'next_rising' if when.event == 'sunrise' else 'next_setting') %}
            {% for back in range(8) if when.time or sun %}
              {% set at = (today_at(when.time) if when.time
                           else as_local(as_datetime(sun)) + timedelta(seconds=when.offset)) - timedelta(days=back) %}
              {% if (at.date() | string == when.date or ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'][at.weekday()] in when.days)
                    and [latest.at, last_run + (0 if when.time else 600)] | max < at.timestamp() <= now().timestamp() %}
                {% set latest.state = when.state %}{% set latest.at = at.timestamp() %}
              {% endif %}
            {% endfor %}
          {% endfor %}
          {{ latest.state }}
        wanted: "{{ trigger.id if trigger.id | default('') in ['on', 'off'] else missed }}"
      conditions: [&due "{{ wanted != '' }}"]
      actions:
        # The Run button skips the conditions.
        - condition: *due
        - variables: { late: "{{ switches | reject('has_value') | list }}" }
        - if: "{{ late != switches }}"
          then:
            - action: "homeassistant.turn_{{ wanted }}"
              target: { entity_id: "{{ switches | reject('in', late) | list }}" }
              continue_on_error: true
        - alias: Switch the others as they come back, until the next time is due
          repeat:
            while: "{{ late | count > 0 }}"
            sequence:
              - wait_template: "{{ late | select('has_value') | list | count > 0 }}"
                timeout: 86400
                continue_on_timeout: false
              - variables:
                  back: "{{ late | select('has_value') | list }}"
                  late: "{{ late | reject('in', back) | list }}"
              - action: "homeassistant.turn_{{ wanted }}"
                target: { entity_id: "{{ back }}" }
                continue_on_error: true
