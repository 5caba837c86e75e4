# No reference. The keys let one sweep over `exact` carry them.
time_limit: 30
start: none
