# The paper's GA as its Figure 2 has it: another schedule, and mutants picked by roulette.
defaults:
  - paper
  - override mutant_selection: roulette
  - _self_

schedule:
  - {until: 0.33, crossover: both, mutation: both}
  - {until: 0.66, crossover: lines, mutation: both}
  - {until: 0.8, crossover: vehicles, mutation: both}
  - {until: 1, crossover: vehicles, mutation: lines}
