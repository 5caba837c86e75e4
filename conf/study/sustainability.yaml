title: "What less CO2, age or waste costs"
overrides: [ga=nsga2, rules=co2, exact=none]
series:
  kalleh: [instance=kalleh]
  balanced: [size=medium, profile=balanced]
setting: objectives
values:
  co2: [cost, co2]
  age: [cost, age]
  waste: [cost, waste]
seeds: [0, 1, 2]
columns: [cost, front_size, cut_for_1_percent, cut_for_2_percent, cut_for_5_percent, hypervolume_gap_to_best]
panels: [cut_for_1_percent, cut_for_5_percent, front_size]
quick:
  overrides: [ga.generations=30]
  seeds: [0]
