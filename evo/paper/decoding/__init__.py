"""The decoders, which turn the paper's strings into plans and costs.

It imports the strings and arrays of `paper`, and none of its operators.
"""
