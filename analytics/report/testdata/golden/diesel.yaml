name: 2TE116 with 3,200 t
max_speed_kmh: 80
max_deceleration_m_s2: 0.2
air_brake: "1520"
vehicles:
  - {type: 2te116-positions}
  - {type: gondola, count: 40, mass_t: 80}
