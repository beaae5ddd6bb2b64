given:
  states: { light.lamp: off, binary_sensor.button: off, sensor.level: 0 }
  things: { lamp: light.lamp, button: binary_sensor.button }
scenarios:
  - name: a window from before sunset spans midnight, and weekdays is about the present day
    given:
      time: "17:20"
      parameters: { conditions: [{ condition: time_window, after: sunset - 30min, before: 1:30am, weekdays: mon-tue }] }
    steps:
      - &press { set: { binary_sensor.button: on } }
      - &nothing { expect: nothing }
      - until: "17:50"
      - &release { set: { binary_sensor.button: off } }
      - &lit { expect: { calls: [light.turn_on light.lamp] } }
      - until: "01:29"
      - *press
      - *lit
      - until: "01:30"
      - *release
      - *nothing
      - until: "00:30"
      - *press
      - *nothing
  - name: a window from sunset to noon spans midnight
    given:
      time: "09:00"
      parameters: { conditions: [{ condition: time_window, after: sunset, before: noon }] }
    steps: [*press, *lit, { until: "13:00" }, *release, *nothing]
  - name: a window from sunset to 20:00 is empty in summer
    given:
      time: 2027-06-21 19:00
      parameters: { conditions: [{ condition: time_window, after: sunset, before: "20:00" }] }
    steps: [*press, { until: "22:00" }, *release, *nothing]
  - name: a schedule of several times, with days and the sun
    given:
      time: fri 07:00
      parameters: { triggers: [{ trigger: schedule, at: [weekdays 7:30, "sat,sun sunrise + 3h"] }] }
    steps: [{ until: "07:30" }, *lit, { until: "07:00" }, { until: "08:30" }, *nothing, { until: "10:00" }, *lit]
  - name: value_range with for starts afresh after a dropout
    given:
      parameters: { triggers: [{ trigger: value_range, entity_id: sensor.level, min: 10, for: 5min }] }
    steps:
      - set: { sensor.level: 10 }
      - wait: 4min
      - set: { sensor.level: unavailable }
      - set: { sensor.level: 11 }
      - wait: 4min
      - set: { sensor.level: 12 }
      - *nothing
      - wait: 1min
      - *lit
  - name: value_range on an attribute
    given:
      states: { sensor.level: { state: 0, depth: 9 } }
      parameters: { triggers: [{ trigger: value_range, entity_id: sensor.level, attribute: depth, max: -1.5 }] }
    steps: [{ set: { sensor.level: { depth: -1.4 } } }, *nothing, { set: { sensor.level: { depth: -1.5 } } }, *lit]
  - name: a click has the length that ESPHome gives it
    given:
      parameters: { triggers: [{ trigger: click, entity_id: binary_sensor.button }] }
    steps:
      [
        *press,
        { wait: 45ms },
        *release,
        *press,
        { wait: 355ms },
        *release,
        *nothing,
        *press,
        { wait: 345ms },
        *release,
        *lit,
      ]
  - name: a double click needs a short gap, and three clicks are one
    given:
      parameters: { triggers: [{ trigger: double_click, entity_id: binary_sensor.button }] }
    steps:
      [
        *press,
        &beat { wait: 100ms },
        *release,
        { wait: 400ms },
        *press,
        *nothing,
        *beat,
        *release,
        *beat,
        *press,
        *lit,
        *beat,
        *release,
        *beat,
        *press,
        *beat,
        *release,
        { wait: 1s },
        *nothing,
      ]
  - name: a single click that is not the start of a double click
    given:
      parameters:
        triggers:
          - {
              trigger: multi_click,
              entity_id: binary_sensor.button,
              timing: [on for at most 500ms, off for at least 400ms],
            }
    steps:
      [
        *press,
        *beat,
        *release,
        *beat,
        *press,
        *beat,
        *release,
        { wait: 2s },
        *nothing,
        *press,
        *beat,
        *release,
        { wait: 390ms },
        *nothing,
        { wait: 10ms },
        *lit,
      ]
  - name: for counts from when a time window began
    given:
      time: "21:50"
      parameters:
        conditions:
          [{ condition: for, for: 10min, conditions: [{ condition: time_window, after: "22:00", before: sunrise }] }]
    steps: [{ until: "22:09" }, *press, *nothing, { until: "22:11" }, *release, *lit, { until: "00:05" }, *press, *lit]
  - name: wait_until a time, beyond its longest nap
    given:
      time: "21:00"
      parameters: { steps: [{ wait_until: { condition: time_window, after: "21:10:30" }, timeout: 1h }] }
    steps: [*press, { until: "21:10:29" }, *nothing, { wait: 1s }, *lit]
  - name: wait_until ends with its timeout
    given:
      parameters:
        { steps: [{ wait_until: { condition: numeric_state, entity_id: sensor.level, above: 1 }, timeout: 150s }] }
    steps: [*press, { wait: 149s }, *nothing, { wait: 1s }, *lit]
  - name: suppress_for is not extended by what it ignores
    given:
      parameters: { steps: [{ suppress_for: 10min }] }
    steps: [*press, *lit, { wait: 9min }, *release, *nothing, { wait: 1min }, *press, *lit]
