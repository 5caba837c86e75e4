# Every method that we have for a good plan and a tight bound; see docs/reference.md.
_target_: exact.Highs
time_limit: 30
gap: 0.0
memory_limit: 2000
export: null
start: none
