# Islands that evolve as in `simple`, joined in a ring by DEAP's migRing. npop counts all of them together.
defaults:
  - simple
  - _self_

_target_: evo.Islands
islands: 4
migration_interval: 5
migrants: 2
