"""Statistics over logged runs: fetch them, group and pair them, test, tabulate and draw.

It reads the MLflow store through `tracking` and starts no run.
"""
