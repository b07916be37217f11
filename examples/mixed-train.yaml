# yaml-language-server: $schema=../schemas/train.schema.json
# A badly marshalled train: empties ahead of loads, mixed gears, and brakes cut out together.
name: Mixed 3407
max_speed_kmh: 80
air_brake: "1520"
force_limits: "1520"
coupler: {gear: sh-2-v, slack_mm: 50}
vehicles:
  - {type: vl10, count: 2}
  - {type: flat-wagon, count: 14, brake: {shoes: composite, mode: auto}}
  - {type: tank, count: 20, mass_t: 85, coupler: 73zw, brake: {shoes: composite, mode: medium}}
  - {type: gondola, count: 3, mass_t: 90, brake: {cut_out: true}}
  - {type: gondola, count: 30, mass_t: 90, brake: {shoes: iron, mode: auto}}
