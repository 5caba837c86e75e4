title: "What is each step of the memetic GA worth?"
overrides: [ga=memetic, size=medium, exact=none]
series:
  table3: [profile=table3]
  balanced: [profile=balanced]
  regional: [profile=regional]
setting: ga.npop
values:
  all steps: 6
  one long annealing: 6
  no cooling: 6
  no crossover: 6
  no mutation: 6
  no newcomers: 6
  no lot sizing: 6
  no annealing: 6
  no rerouting: 6
  no screening: 6
  no soft shortage: 6
  no relocation: 6
  no borrowing: 6
row_overrides:
  # A cooling that wants more moves than the time allows takes all of it.
  one long annealing: [ga.steps.children=false, ga.cooling.route_moves=1000, ga.cooling.lot_moves=100]
  no cooling: [ga.steps.cooling=false]
  no crossover: [ga.pcross=0]
  no mutation: [ga.pmut=0]
  no newcomers: [ga.steps.newcomers=false]
  no lot sizing: [ga.steps.lot_sizing=false]
  no annealing: [ga.steps.annealing=false]
  no rerouting: [ga.steps.rerouting=false]
  no screening: [ga.steps.screening=false]
  no soft shortage: [ga.steps.soft_shortage=false]
  no relocation: [ga.steps.relocation=false]
  no borrowing: [ga.steps.borrowing=false]
budget: {time_limit: 5}
instance_seeds: [0, 1, 2, 3, 4]
columns: [runs, cost, cost_change, gap_to_best]
panels: [cost_change, gap_to_best]
quick:
  budget: {time_limit: 0.2}
  instance_seeds: [0]
