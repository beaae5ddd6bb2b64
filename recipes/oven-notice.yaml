id: oven-notice
version: 1
name: Oven notice
description: >-
  While the oven is on, displays near the kitchen show its temperature, with a button that turns it off. The displays
  are tablets or phones with the Home Assistant app. The notice stays until the oven is known to be off.
things:
  oven:
    name: Oven
    description: On in any state but off.
    domain: [switch, climate]
    hints: [oven]
  thermometer:
    name: Oven temperature
    description: The sensor inside the oven.
    domain: sensor
    device_class: temperature
    hints: [oven]
parameters:
  notify:
    name: Show on
    description: The app's notify actions, such as notify.mobile_app_kitchen_tablet, with commas between.
    type: string
    pattern: 'notify\.\w+([ ,]+notify\.\w+)*'
  step:
    name: Update after a change of
    description: In degrees. Updates are silent on Android, and at least half a minute apart.
    type: number
    default: 5
    min: 1
    max: 50
creates:
  logic: { kind: blueprint, file: blueprints/oven-notice.yaml }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> oven notice
      use_blueprint:
        path: <%= created.logic %>
        input:
          oven: <%= things.oven %>
          thermometer: <%= things.thermometer %>
          notify: <%= parameters.notify %>
          step: <%= parameters.step %>
