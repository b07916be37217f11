name: Three locomotives at the head of 8,000 t
max_speed_kmh: 80
max_deceleration_m_s2: 0.2
air_brake: "1520"
force_limits: "1520"
vehicles:
  - {type: vl10, count: 3}
  - {type: gondola, count: 90, mass_t: 88}
