# Invented figures. What is left out has its default; drawbar settings shows them all.
prices: {currency: EUR, per_kwh: 0.14, per_litre: 1.25, co2_kg_per_kwh: 0.3}
norm: {kwh_per_1000_gtkm: 9, l_per_1000_gtkm: 2.4}
line_norms:
  Alder to Hazel: {kwh_per_1000_gtkm: 8}
investment: {cost: 20000, yearly_cost: 2000, realised_percent: 40}
thresholds: {overspeed_kmh: 4, idling_min: 20}
depot_thresholds:
  Alder: {pause_before_dynamic_brake_s: 15}
