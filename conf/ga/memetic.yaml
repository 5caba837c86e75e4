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

# The switches and parameters of the steps. docs/memetic.md says what each step does.
steps:
  cooling: true
  relocation: true
  partitioning: true
  children: true
  newcomers: true
  lot_sizing: true
  annealing: true
  rerouting: true
  screening: true
  soft_shortage: true
breeding:
  brood: 4
  columns_a_second: 10000.0
  least_share: 0.1
  newcomer_temperature: 0.17
  least_temperature: 0.055
  most_temperature: 0.2
  mutant_temperature: 0.4
  newcomers_until: 0.4
  newcomer_per_stall: 0.1
  well_supplied: 0.85
  lot_sizing: 0.8
  graft: 0.5
  most_blocks: 40
  merged_blocks: 8
  twins: 0.005
  apart: 0.1
annealing:
  cold: 0.04
  cooling: 5.0
  steps: 12
  polish_share: 0.08
  polish_hot: 0.01
  polish_cold: 0.002
  well_filled: 0.98
  scarcity_slope: 8.0
  least_route_share: 0.3
  screening_margin: 0.3
  soft_shortage: 3.0
  soft_chance: 0.4
  neighbours: 30
  slack_growth: 3.0
  repairs: 8
  router_moves: 0.4
  least_router_temperature: 0.08
  most_router_temperature: 0.4
  whole_orders: 0.7
cooling:
  route_moves: 6.0
  routes_hot: 1.5
  routes_cold: 0.012
  lot_moves: 0.06
  lots_hot: 0.2
  lots_cold: 0.012
  least_rounds: 8
  round_seconds: 0.25
  short_effort: 0.05
  short_time: 0.025
  least_effort: 0.1
  heat_range: 0.35
  relocations: 24.0
  relocations_until: 0.35
  end: 0.98
partitioning:
  mean_stops: 6.0
  effort: 0.08
  routes: 20000
  kinds: 2
  columns: 1500
  nodes: 300
  every: 0.4
  time_share: 0.15
moves:
  add_lots: 0.12
  respace_lots: 0.12
  move_batch: 0.08
  resequence_lots: 0.02
  replace_lots: 0.09
  scatter_lots: 0.06
  relocate_lots: 0.22
  swap_lots: 0.23
  drop_lots: 0.06
  borrow_routes: 0.08
  walk: 0.06
  link_stops: 0.86
  move_trips: 0.25
  move_visits: 0.6
router:
  mean_removed: 10.0
  mean_rescheduled: 5.0
  reschedule: 0.5
  longest_string: 10.0
  split_string: 0.5
  whole_trip: 0.01
  most_unrouted: 5
  blink: 0.01
  neighbours: 16
  all_tours: 0.2
  most_tours: 10
  area: 8
  subsidy: 0.1
  closed_day: 0.1
  rent: 1.0
  level_credit: 0.1
  relink: 0.15
  exchange_trucks: 0.08
  ruin_after: 0.5
  new_split: 0.3
  feasible_share: 0.2
  adapt_every: 100
  penalty_rise: 1.15
  penalty_fall: 0.92
  tax: 0.7
  tolerated_days: 0.7
  frozen: 0.04
  hot_overload: 3.0
