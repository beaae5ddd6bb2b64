id: mirror-state
version: 1
name: Mirror state
description: >-
  Turns lights, switches and fans on and off together with another entity. They catch up after a restart and after
  being unavailable, and stay as they are while the leader is unavailable.
things:
  leader:
    name: Follow
    description: Such as a wall switch or a cupboard's door sensor.
    domain: [switch, light, fan, binary_sensor, input_boolean]
    hints: [wall switch, wall_switch, rocker]
  followers:
    name: Followers
    description: You can still switch them by hand, until the leader changes.
    domain: [switch, light, fan, input_boolean]
    multiple: true
parameters:
  invert:
    name: Do the opposite
    description: Off while the leader is on, and on while it is off.
    type: boolean
    default: false
creates:
  logic: { kind: blueprint, file: blueprints/mirror-state.yaml }
  run:
    kind: automation
    config:
      alias: <%= instance.name %> mirror
      use_blueprint:
        path: <%= created.logic %>
        input:
          leader: <%= things.leader %>
          followers: <%= things.followers %>
          invert: <%= parameters.invert %>
