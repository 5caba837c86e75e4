# Neighbours are sorted by violation, and with this chance by cost instead.
_target_: evo.constraint_handling.stochastic_ranking
_partial_: true
chance: 0.45
