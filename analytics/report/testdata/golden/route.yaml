# An invented line.
name: Alder to Hazel
end_m: 42000
gradients:
  - {from_m: 0, permille: 0}
  - {from_m: 2500, permille: 3.5}
  - {from_m: 5200, permille: 6}
  - {from_m: 8400, permille: 1}
  - {from_m: 9600, permille: -5.5}
  - {from_m: 13000, permille: -2}
  - {from_m: 15200, permille: 2.5}
  - {from_m: 17400, permille: -1}
  - {from_m: 19500, permille: 0}
  - {from_m: 23500, permille: 4.5}
  - {from_m: 27000, permille: 0.5}
  - {from_m: 28600, permille: -6}
  - {from_m: 32400, permille: -1.5}
  - {from_m: 34800, permille: 2}
  - {from_m: 37200, permille: -1}
  - {from_m: 39800, permille: 0}
speed_limits:
  - {from_m: 0, kmh: 60}
  - {from_m: 2500, kmh: 80}
  - {from_m: 20000, kmh: 60}
  - {from_m: 22500, kmh: 80}
  - {from_m: 33000, kmh: 55}
  - {from_m: 34400, kmh: 80}
  - {from_m: 40000, kmh: 60}
curves:
  - {from_m: 6000, to_m: 6700, radius_m: 900, transition_m: 60}
  - {from_m: 14100, to_m: 14900, radius_m: -1200, transition_m: 60}
  - {from_m: 33200, to_m: 34200, radius_m: 400, transition_m: 80}
stations:
  - {name: Alder, at_m: 1500}
  - {name: Birch Junction, at_m: 21500}
  - {name: Hazel, at_m: 41500}
