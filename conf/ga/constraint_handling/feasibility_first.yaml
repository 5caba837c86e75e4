# Individuals that meet the hard constraints come first, and the others by how far they miss.
_target_: evo.constraint_handling.feasibility_first
_partial_: true
