# An invented timetable for route.yaml.
name: Coal 2101
calls:
  - {station: Alder, depart: "08:00"}
  - {at_m: 10000, pass: true, earliest: "08:08", latest: "08:15"}
  - {station: Birch Junction, arrive: "08:21", depart: "08:25"}
  - {station: Hazel, arrive: "08:54"}
