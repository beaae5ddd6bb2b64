id: timed
version: 1
description: Turns a lamp on by whichever block a scenario gives it.
things:
  lamp: { domain: light }
  button: { domain: binary_sensor }
parameters:
  triggers: { type: selector, optional: true }
  conditions: { type: selector, default: [] }
  steps: { type: selector, default: [] }
creates:
  run:
    kind: automation
    config:
      alias: <%= instance.name %>
      mode: parallel
      triggers:
        $if: parameters.triggers
        then: <%= parameters.triggers %>
        else: [{ trigger: state, entity_id: <%= things.button %>, to: [on, off] }]
      conditions: <%= parameters.conditions %>
      actions:
        - sequence: <%= parameters.steps %>
        - { action: light.turn_on, target: { entity_id: <%= things.lamp %> } }
