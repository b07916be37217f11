# yaml-language-server: $schema=../schemas/train.schema.json
# 12,000 t with the second locomotive in mid-train. docs/investigator/validation.md says what is assumed.
name: 12,000 t, the second locomotive in mid-train
max_speed_kmh: 80
air_brake: "1520"
force_limits: "1520"
coupler: sh-2-v
vehicles:
  - {type: vl10}
  - {type: loaded, count: 68}
  - {type: vl10, remote_delay_s: 2}
  - {type: loaded, count: 68}
types:
  loaded: {mass_t: 88.2, length_m: 13.9, rotating_mass_factor: 1.03, resistance: ptr-wagon, brake: {shoes: composite, mode: medium}}
