id: appliance-done
version: 1
name: Appliance done
description: >-
  Tells you when the washing machine, the dryer or the dishwasher has finished. It goes by the power that the appliance
  draws, and waits out the pauses of its programme. Neither a restart nor an unavailable sensor ends a run.
things:
  power:
    name: Power sensor
    description: Of the appliance's plug, in W or kW.
    domain: sensor
    device_class: power
    hints: [wash, dryer, laundry]
parameters:
  message:
    name: Message
    description: Without one, it is the instance's name and "has finished".
    type: string
    optional: true
  notify:
    name: Also send to
    description: Notify actions such as notify.mobile_app_phone, with commas between. Home Assistant's sidebar always gets it.
    type: string
    pattern: '(notify\.\w+([ ,]+notify\.\w+)*)?'
    default: ""
  idle_below:
    name: Idle below
    description: A little above what it draws on standby.
    section: Detection
    type: number
    default: 5
    min: 0.1
    unit: W
  busy_for:
    name: It has started when busy for
    description: So that its display or its door light is no run.
    section: Detection
    type: duration
    default: 2min
    min: 1s
    max: 1h
  idle_for:
    name: It has finished when idle for
    description: Longer than the longest pause of its programme.
    section: Detection
    type: duration
    default: 5min
    min: 1s
    max: 2h
creates:
  logic: { kind: blueprint, file: blueprints/appliance-done.yaml }
  running:
    kind: input_boolean
    description: On while the appliance runs.
    config: { name: <%= instance.name %> running, icon: "mdi:washing-machine" }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> appliance done
      use_blueprint:
        path: <%= created.logic %>
        input:
          power: <%= things.power %>
          message: <%= parameters.message | default(instance.name ~ ' has finished.', true) %>
          notify: <%= parameters.notify %>
          idle_below: <%= parameters.idle_below %>
          busy_for: <%= parameters.busy_for %>
          idle_for: <%= parameters.idle_for %>
          memory: <%= created.running %>
