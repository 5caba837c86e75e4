# NSGA-II's: of two individuals, the one that dominates, or else the less crowded.
_target_: deap.tools.selTournamentDCD
_partial_: true
