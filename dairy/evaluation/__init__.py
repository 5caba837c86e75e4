"""What a plan does and what it costs: the checker, its rules, the stock and the timetables.

It imports the instance and the plan.
"""
