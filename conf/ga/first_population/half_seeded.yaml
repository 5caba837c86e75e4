# The paper's: half of the line strings come from each line's cheapest families.
_target_: evo.paper.population.half_seeded
_partial_: true
