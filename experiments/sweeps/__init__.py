"""Running jobs through Hydra: one alone, or many under a parent run, with a sweep's tables and chart.

`single` and `sweep` are `experiments.run` without and with `-m`, and `campaign` is what studies and tunings
build on. This package may import `job` and all below it, and none of the commands.
"""
