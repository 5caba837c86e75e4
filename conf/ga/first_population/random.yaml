# Both strings are drawn uniformly.
_target_: evo.paper.population.all_random
_partial_: true
