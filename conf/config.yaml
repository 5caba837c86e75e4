defaults:
  - hydra/commands
  - _self_
  - size: small
  - profile: table3
  - uncertainty: fuzzy
  - rules: none
  - ga: paper
  - exact: highs

instance: null  # a .json or .xlsx file, a CSV folder or kalleh; replaces the generator
rounding: null  # of a benchmark file's distances: nearest, none, tenths, down or up; null is its set's own
suite: null  # paper, balanced or regional; with -m, each of its instances is a job
instance_seed: 0  # seeds the generator
seed: 0  # seeds the search only
objectives: [cost]  # with one or two expressions more, the run gives a front
start: null  # a plan.json or a plan workbook for the search to start from
cache: outputs/cache  # of reference results; null solves anew
report: true  # write report.html

tracking:
  experiment: ${oc.env:MLFLOW_EXPERIMENT_NAME,yogurt-evo}
  tags: {}
