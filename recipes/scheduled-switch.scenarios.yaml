given:
  time: 06:00
  states: { switch.pump: off, light.porch: off }
  things: { switches: switch.pump }
  parameters: { on_at: weekdays 7:30, off_at: "9:00" }
scenarios:
  - name: on and off by the clock
    steps:
      - until: 07:29:59
      - expect: nothing
      - until: 07:30
      - expect: { calls: [switch.turn_on switch.pump] }
      - until: 09:00
      - expect: { calls: [switch.turn_off switch.pump] }

  - name: does nothing on a day that is not in the schedule
    given: { time: sat 06:00 }
    steps:
      - until: 08:59
      - expect: nothing

  - name: by the sun and by cron
    given: { time: 17:00, things: { switches: light.porch }, parameters: { on_at: sunset - 30min, off_at: 0 23 * * * } }
    steps:
      - until: 17:30
      - expect: nothing
      - until: 17:40
      - expect: { calls: [light.turn_on light.porch] }
      - until: 23:00
      - expect: { calls: [light.turn_off light.porch] }

  - name: waits for a device that is unavailable
    given: { states: { switch.pump: unavailable }, things: { switches: [switch.pump, light.porch] } }
    steps:
      - until: 08:00
      - expect: { calls: [light.turn_on light.porch] }
      - set: { switch.pump: off }
      - expect: { calls: [switch.turn_on switch.pump] }

  - name: makes up for a time that passed during a restart
    given: { time: 11:00, parameters: { on_at: "11:30", off_at: "12:00:30" } }
    steps:
      - until: 11:59:59
      - restart
      - expect: { calls: [switch.turn_on switch.pump, switch.turn_off switch.pump] }

  - name: makes up for a time by the sun after a restart
    given: { time: 11:00, parameters: { on_at: sunrise + 1h, off_at: sunset } }
    steps:
      - until: 11:59:59
      - restart
      - expect: { calls: [switch.turn_on switch.pump] }

  - name: a restart does not undo what was switched by hand
    given: { time: 11:00, parameters: { on_at: "11:30", off_at: sunset } }
    steps:
      - until: 11:45
      - call: switch.turn_off switch.pump
      - until: 11:59:59
      - restart
      - expect: { calls: [switch.turn_on switch.pump], states: { switch.pump: off } }
