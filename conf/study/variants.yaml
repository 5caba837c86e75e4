title: "The variants at equal evaluations, and the memetic GA at equal time"
overrides: [size=medium, exact=none]
series:
  table3: [profile=table3]
  balanced: [profile=balanced]
setting: ga
values:
  paper: paper
  paper_figure2: paper_figure2
  unstaged: unstaged
  simple: simple
  mu_plus_lambda: mu_plus_lambda
  islands: islands
  memetic: memetic
budget: {evaluations: 20000}
equal_time: {memetic: paper}  # Each of its evaluations is a whole local search.
instance_seeds: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
columns: [runs, cost, cost_change, gap_to_best, evaluations, seconds]
panels: [gap_to_best, seconds]
quick:
  budget: {evaluations: 500}
  instance_seeds: [0]
