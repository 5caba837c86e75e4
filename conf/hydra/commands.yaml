# @package hydra
# Hydra's own settings, shared by every root config.
defaults:
  - override job_logging: none
  - override hydra_logging: none

run:
  dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}
sweep:
  dir: outputs/sweeps/${now:%Y-%m-%d_%H-%M-%S-%f}
help:
  header: |-
    Usage: yogurt-evo COMMAND [-m] [--config-dir DIR] [--config-name NAME] [KEY=VALUE ...]
       or: python -m experiments.COMMAND ...
  footer: "With -m, KEY=A,B sweeps over the values. --hydra-help lists Hydra's own options."
