# DEAP's eaMuPlusLambda on the paper's strings. npop is mu, and pcross + pmut is at most 1.
defaults:
  - _self_
  - first_population: half_seeded
  - selection: null  # mates are drawn at random; a choice picks a mating pool first
  - line_crossover: one_point
  - vehicle_crossover: one_point
  - line_mutation: swap
  - vehicle_mutation: swap
  - survival: best
  - constraint_handling: feasibility_first
  - decoder: paper

_target_: evo.MuPlusLambda
npop: 100
pcross: 0.7
pmut: 0.2
generations: 300
stall: 100
evaluations: null
time_limit: null
workers: 1
lambda_: null  # twice npop
