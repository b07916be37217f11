# yaml-language-server: $schema=../schemas/route.schema.json
# An assumed profile for the run-in measured at km 138 between Rybnoye and Orekhovo; see docs/investigator/validation.md.
name: A descent that ends in a climb
end_m: 140000
gradients:
  - {from_m: 136000, permille: -4}
  - {from_m: 138700, permille: 2}
speed_limits:
  - {from_m: 136000, kmh: 80}
