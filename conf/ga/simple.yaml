# DEAP's eaSimple on the paper's strings, with the settings of DEAP's tutorial.
defaults:
  - _self_
  - first_population: half_seeded
  - selection: deap_tournament
  - line_crossover: one_point
  - vehicle_crossover: one_point
  - line_mutation: swap
  - vehicle_mutation: swap
  - survival: generational
  - constraint_handling: feasibility_first
  - decoder: paper

_target_: evo.SimpleGA
npop: 100
pcross: 0.5
pmut: 0.2
generations: 300
stall: 100
evaluations: null
time_limit: null
workers: 1
