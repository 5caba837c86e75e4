"""Weighted sums of what a plan does: the quantities, and the objective and the user's constraints on them.

It reads the variables of the other parts from the model, and may import `exact.core` and `exact.model.parts`.
"""
