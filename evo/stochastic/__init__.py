"""The search for uncertain demand. Any variant proposes lots and routes, and simulation sets the quantities.

It calls the variants through `evo.solving`, and knows nothing of their insides.
"""
