title: "What less CO2, age or waste costs"
overrides: [ga=memetic, rules=co2, exact=none]
series:
  kalleh: [instance=kalleh]
  balanced: [size=medium, profile=balanced]
  regional: [size=medium, profile=regional]
setting: objectives
values:
  co2: [cost, co2]
  age: [cost, age]
  waste: [cost, waste]
budget: {time_limit: 15}
seeds: [0, 1, 2]
columns: [cost, front_size, cut_for_1_percent, cut_for_2_percent, cut_for_5_percent]
panels: [cut_for_1_percent, cut_for_2_percent, cut_for_5_percent]
quick:
  budget: {time_limit: 3}
  seeds: [0]
