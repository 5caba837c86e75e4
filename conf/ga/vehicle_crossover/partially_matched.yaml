# PMX on each pair of rows.
_target_: deap.tools.cxPartialyMatched
_partial_: true
