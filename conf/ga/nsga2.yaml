# NSGA-II from DEAP's own operators, on the paper's strings. Use it with objectives=[cost,NAME].
defaults:
  - _self_
  - first_population: half_seeded
  - selection: crowded_tournament
  - line_crossover: one_point
  - vehicle_crossover: one_point
  - line_mutation: swap
  - vehicle_mutation: swap
  - survival: nsga2
  - constraint_handling: feasibility_first
  - decoder: paper

_target_: evo.NSGA2
npop: 100
pcross: 0.9
pmut: 1.0
generations: 300
stall: 100
evaluations: null
time_limit: null
workers: 1
