# yaml-language-server: $schema=../schemas/train.schema.json
# An assumed train for the run-in on going from traction to coasting; see docs/investigator/validation.md.
name: 5,000 t
air_brake: "1520"
force_limits: "1520"
coupler: sh-2-v
vehicles:
  - {type: vl10, traction: {lag_s: 1}}
  - {type: gondola, count: 60, mass_t: 83}
