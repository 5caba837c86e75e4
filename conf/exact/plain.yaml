# The bare MILP, which is the paper's comparison; see docs/reference.md.
_target_: exact.Plain
time_limit: 30
gap: 0.0
memory_limit: 2000
export: null
start: none
solver: highs
