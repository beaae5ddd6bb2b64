# Makes this repository an add-on repository for Home Assistant. The add-on is described in config.yaml.
name: ha-recipes
