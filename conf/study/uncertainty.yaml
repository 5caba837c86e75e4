title: "Uncertain demand: the paper's fuzzy approach against the stochastic plan"
overrides: [size=medium, profile=balanced, ga=memetic, exact=none]
series: {spread 0.1: [], spread 0.2: [], spread 0.3: []}
setting: uncertainty
values:
  deterministic: fuzzy
  relax 0.9: fuzzy
  relax 0.5: fuzzy
  protect 0.8: fuzzy
  protect 0.7: fuzzy
  protect 0.6: fuzzy
  protect 0.5: fuzzy
  protect 0.4: fuzzy
  stochastic: stochastic
row_overrides:
  relax 0.9: [uncertainty.direction=relax, uncertainty.alpha=0.9]
  relax 0.5: [uncertainty.direction=relax, uncertainty.alpha=0.5]
  protect 0.8: [uncertainty.direction=protect, uncertainty.alpha=0.8]
  protect 0.7: [uncertainty.direction=protect, uncertainty.alpha=0.7]
  protect 0.6: [uncertainty.direction=protect, uncertainty.alpha=0.6]
  protect 0.5: [uncertainty.direction=protect, uncertainty.alpha=0.5]
  protect 0.4: [uncertainty.direction=protect, uncertainty.alpha=0.4]
best_of: [relax, protect]
budget: {time_limit: 4}
instance_seeds: [0, 1, 2]
replay:
  samples: 1000
  spread: {spread 0.1: 0.1, spread 0.2: 0.2, spread 0.3: 0.3}
columns: [replay_cost, replay_cost_change, replay_tail_cost, replay_tail_cost_change, replay_fill_rate]
panels: [replay_cost_change, replay_tail_cost_change]
quick:
  overrides: [size=small]
  budget: {time_limit: 0.3}
  instance_seeds: [0]
