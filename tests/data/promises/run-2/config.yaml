instance: null
instance_seed: 0
seed: 0
start: null
cache: outputs/cache
report: false
tracking:
  experiment: yogurt-evo
  tags: {}
size: small
profile: balanced
uncertainty:
  _target_: dairy.Uncertainty
  alpha: 0.5
  direction: relax
  tolerance:
  - 0.1
  - 0.2
  - 0.3
  gamma: 10.0
ga:
  _target_: evo.PaperGA
  npop: 4
  pcross: 0.8
  pmut: 0.3
  generations: 3
  stall: 100
  evaluations: null
  time_limit: null
  workers: 1
  schedule:
  - until: 0.3333333333333333
    crossover: lines
    mutation: vehicles
  - until: 0.6666666666666666
    crossover: vehicles
    mutation: lines
  - until: 1
    crossover: both
    mutation: both
  first_population:
    _target_: evo.paper.population.half_seeded
    _partial_: true
  selection:
    _target_: evo.selection.roulette
    _partial_: true
  mutant_selection:
    _target_: evo.selection.uniform
    _partial_: true
  line_crossover:
    _target_: hydra.utils.get_method
    path: evo.paper.crossover.one_point
  vehicle_crossover:
    _target_: hydra.utils.get_method
    path: evo.paper.crossover.one_point_with_repair
  line_mutation:
    _target_: evo.paper.mutation.swap_families
    _partial_: true
  vehicle_mutation:
    _target_: evo.paper.mutation.swap_centers
    _partial_: true
  survival:
    _target_: evo.selection.keep_best
    _partial_: true
  decoder:
    _target_: evo.PaperDecoder
    _partial_: true
exact:
  _target_: exact.Plain
  time_limit: 120
  gap: 0.0
  memory_limit: 2000
  export: null
  start: none
  solver: highs
