# yaml-language-server: $schema=../../schemas/yard.schema.json
# An invented hump with 32 tracks in four groups of eight. Its dimensions and prices are assumed.
name: Example yard

gradients:                          # the crest is at 0 m
  - {from_m: -1000, permille: 0}
  - {from_m: -80, permille: 12}     # bunches the train, so that it can be uncoupled
  - {from_m: -10, permille: 0}
  - {from_m: 0, permille: -45}
  - {from_m: 40, permille: -12}
  - {from_m: 130, permille: -8}
  - {from_m: 190, permille: -2}
  - {from_m: 330, permille: -1}

tracks:
  - {tracks: 1-32, from_m: 330, standing_m: 620, end_m: 1200}

switches:
  - {name: S1, left: 1-16, right: 17-32, circuit_from_m: 32, circuit_to_m: 44, fouling_m: 68}
  - {name: S2, left: 1-8, right: 9-16, circuit_from_m: 99, circuit_to_m: 111, fouling_m: 135}
  - {name: S3, left: 17-24, right: 25-32, circuit_from_m: 99, circuit_to_m: 111, fouling_m: 135}
  - {name: S4, left: 1-4, right: 5-8, circuit_from_m: 169, circuit_to_m: 181, fouling_m: 205}
  - {name: S5, left: 9-12, right: 13-16, circuit_from_m: 169, circuit_to_m: 181, fouling_m: 205}
  - {name: S6, left: 17-20, right: 21-24, circuit_from_m: 169, circuit_to_m: 181, fouling_m: 205}
  - {name: S7, left: 25-28, right: 29-32, circuit_from_m: 169, circuit_to_m: 181, fouling_m: 205}
  - {name: S8, left: 1-2, right: 3-4, circuit_from_m: 199, circuit_to_m: 211, fouling_m: 235}
  - {name: S9, left: 5-6, right: 7-8, circuit_from_m: 199, circuit_to_m: 211, fouling_m: 235}
  - {name: S10, left: 9-10, right: 11-12, circuit_from_m: 199, circuit_to_m: 211, fouling_m: 235}
  - {name: S11, left: 13-14, right: 15-16, circuit_from_m: 199, circuit_to_m: 211, fouling_m: 235}
  - {name: S12, left: 17-18, right: 19-20, circuit_from_m: 199, circuit_to_m: 211, fouling_m: 235}
  - {name: S13, left: 21-22, right: 23-24, circuit_from_m: 199, circuit_to_m: 211, fouling_m: 235}
  - {name: S14, left: 25-26, right: 27-28, circuit_from_m: 199, circuit_to_m: 211, fouling_m: 235}
  - {name: S15, left: 29-30, right: 31-32, circuit_from_m: 199, circuit_to_m: 211, fouling_m: 235}
  - {name: S16, left: 1, right: 2, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S17, left: 3, right: 4, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S18, left: 5, right: 6, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S19, left: 7, right: 8, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S20, left: 9, right: 10, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S21, left: 11, right: 12, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S22, left: 13, right: 14, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S23, left: 15, right: 16, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S24, left: 17, right: 18, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S25, left: 19, right: 20, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S26, left: 21, right: 22, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S27, left: 23, right: 24, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S28, left: 25, right: 26, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S29, left: 27, right: 28, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S30, left: 29, right: 30, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}
  - {name: S31, left: 31, right: 32, circuit_from_m: 229, circuit_to_m: 241, fouling_m: 265}

curves:
  - {from_m: 44, to_m: 60, radius_m: 200}
  - {tracks: "1-8, 25-32", from_m: 111, to_m: 133, radius_m: 200}
  - {tracks: 9-24, from_m: 111, to_m: 121, radius_m: 200}
  - {from_m: 181, to_m: 197, radius_m: 200}
  - {from_m: 211, to_m: 227, radius_m: 200}
  - {tracks: "1-4, 29-32", from_m: 245, to_m: 305, radius_m: 200}
  - {tracks: "5-12, 21-28", from_m: 255, to_m: 295, radius_m: 200}
  - {tracks: 13-20, from_m: 265, to_m: 285, radius_m: 200}

retarders:                          # a row stands for all those at one place
  - {from_m: 70, to_m: 95, energy_height_m: 1.3, exit_speed_m_s: 6}
  - {from_m: 138, to_m: 163, energy_height_m: 1.8, exit_speed_m_s: 5.5}
  - {from_m: 310, to_m: 330, energy_height_m: 1.7}     # aims at the coupling speed

locomotives:
  - {type: shunter, count: 2}
types:
  shunter: {mass_t: 123, length_m: 17, axles: 6, rotating_mass_factor: 1.1, resistance: ptr-locomotive, traction: {max_force_kn: 360, max_power_kw: 750}}
wagon: {type: gondola, mass_t: 80}

rolling: {headwind_m_s: 0, temperature_c: 15, spread_kgf_t: 0.5}
humping: {max_speed_m_s: 3, throw_time_s: 1, coupling_speed_m_s: 1.2}
economics: {currency: EUR, trains_per_day: 40, between_trains_min: 8, locomotive_hour: 120, wagon_hour: 1.5, investment: 400000}
