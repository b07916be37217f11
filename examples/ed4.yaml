# yaml-language-server: $schema=../schemas/train.schema.json
name: ED4 multiple unit
max_speed_kmh: 120
vehicles:
  - {type: ed4}
