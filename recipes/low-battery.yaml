id: low-battery
version: 1
name: Low battery
description: >-
  Once a day, lists the batteries that are running low in one message. One instance covers the whole home. If Home
  Assistant is down at that time, it checks after the start.
things:
  batteries:
    name: Batteries
    description: Leave it empty for all, also those that you add later.
    domain: [sensor, binary_sensor]
    device_class: battery
    multiple: true
    optional: true
  ignored:
    name: Except
    description: Such as phones, which you charge anyway.
    domain: [sensor, binary_sensor]
    device_class: battery
    multiple: true
    optional: true
parameters:
  low_below:
    name: Low below
    description: A sensor that only says low or normal decides for itself.
    type: integer
    default: 20
    min: 1
    max: 100
    unit: "%"
    widget: slider
  at:
    name: Check at
    description: A time at which you can do something about it.
    type: time
    default: "18:00"
  silent:
    name: Also list those that are unavailable
    description: A flat battery often cannot say so.
    type: boolean
    default: true
  notify:
    name: Also send to
    description: Notify actions such as notify.mobile_app_phone, with commas between. Home Assistant's sidebar always gets it.
    type: string
    pattern: '(notify\.\w+([ ,]+notify\.\w+)*)?'
    default: ""
creates:
  logic: { kind: blueprint, file: blueprints/low-battery.yaml }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> low battery
      use_blueprint:
        path: <%= created.logic %>
        input:
          batteries: <%= things.batteries %>
          ignored: <%= things.ignored %>
          low_below: <%= parameters.low_below %>
          at: <%= parameters.at %>
          silent: <%= parameters.silent %>
          notify: <%= parameters.notify %>
