# yaml-language-server: $schema=../schemas/train.schema.json
name: VL8 with 3,250 t
max_speed_kmh: 80
max_deceleration_m_s2: 0.2
air_brake: "1520"
vehicles:
  - {type: vl8}
  - {type: gondola, count: 50, mass_t: 65}
