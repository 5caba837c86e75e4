"""Lagrangian decomposition into distribution and production, which bounds any plant under every rule.

Distribution gives a price on each order's load that routes cannot undercut: at once from radial distances,
and then by column generation over ng-routes. Production is the MILP of a plant whose centers are pooled, and
which pays those prices. It imports `model` and `core`.
"""
