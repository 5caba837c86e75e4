"""Running the reference: its worker process, and the order in which it tries its methods.

It may import every other subpackage of `exact`.
"""
