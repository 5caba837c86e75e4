# The paper's GA, with the schedule of its section 5.1.9.
defaults:
  - _self_
  - first_population: half_seeded
  - selection: roulette
  - mutant_selection: uniform
  - line_crossover: one_point
  - vehicle_crossover: one_point
  - line_mutation: swap
  - vehicle_mutation: swap
  - survival: best
  - constraint_handling: feasibility_first
  - decoder: paper

_target_: evo.PaperGA
npop: 100
pcross: 0.8
pmut: 0.3
generations: 300
stall: 100
evaluations: null
time_limit: null
workers: 1
schedule:
  - {until: 0.3333333333333333, crossover: lines, mutation: vehicles}
  - {until: 0.6666666666666666, crossover: vehicles, mutation: lines}
  - {until: 1, crossover: both, mutation: both}
