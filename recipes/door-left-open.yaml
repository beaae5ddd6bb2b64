id: door-left-open
version: 1
name: Door left open
description: >-
  Tells you when a door or a window has been open for too long, and reminds you. A sensor that drops out while it is
  open counts as open. A restart starts the time afresh.
things:
  door:
    name: Door or window
    description: Its name is in the message.
    domain: binary_sensor
    device_class: [door, garage_door, window, opening]
parameters:
  after:
    name: Tell me after
    description: How long it may be open.
    type: duration
    default: 5min
    min: 1s
    max: 24h
  every:
    name: Remind me every
    description: For as long as it stays open.
    type: duration
    default: 15min
    min: 10s
    max: 24h
  reminders:
    name: Reminders at most
    description: After the first message.
    type: integer
    default: 2
    min: 0
    max: 100
  notify:
    name: Also send to
    description: Notify actions such as notify.mobile_app_phone, with commas between. Home Assistant's sidebar always gets it.
    type: string
    pattern: '(notify\.\w+([ ,]+notify\.\w+)*)?'
    default: ""
creates:
  logic: { kind: blueprint, file: blueprints/door-left-open.yaml }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> door left open
      use_blueprint:
        path: <%= created.logic %>
        input:
          door: <%= things.door %>
          after: <%= parameters.after %>
          every: <%= parameters.every %>
          reminders: <%= parameters.reminders %>
          notify: <%= parameters.notify %>
