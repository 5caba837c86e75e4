# Each pair of rows exchanges a stretch.
_target_: deap.tools.cxTwoPoint
_partial_: true
