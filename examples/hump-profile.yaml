# yaml-language-server: $schema=../schemas/route.schema.json
# After Pshikhopov, Medvedev and Shevchenko: heights of 3, 6 and 0 m at 2, 3 and 4 km. The start at 0 m and the even slopes are assumed.
name: A hump in the profile
end_m: 4000
gradients:
  - {from_m: 0, permille: 1.5}
  - {from_m: 2000, permille: 3}
  - {from_m: 3000, permille: -6}
speed_limits:
  - {from_m: 0, kmh: 120}
