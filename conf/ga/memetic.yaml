# The strongest variant: layouts evolve, and a linear program sets their quantities.
defaults:
  - _self_
  - selection: tournament

_target_: evo.Memetic
npop: 6
pcross: 0.8
pmut: 0.4
generations: null
stall: null
evaluations: null
time_limit: 30
effort: 150
rerouting: 10
window: 7
workers: 1
