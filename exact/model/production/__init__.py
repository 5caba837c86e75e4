"""The plant's side of the MILP: batches, lots, the order and timing of families, and cuts on them.

It may import `exact.core` and `exact.model.parts`.
"""
