"""The JSON formats of instances and plans with their validation and limits, and the benchmarks' files.

It imports the instance and the plan.
"""
