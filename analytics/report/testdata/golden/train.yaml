name: Coal 2101
max_speed_kmh: 80
max_deceleration_m_s2: 0.15
vehicles:
  - {type: vl10, count: 2}
  - {type: gondola, count: 68, mass_t: 88}
