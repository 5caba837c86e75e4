"""What a plan does and what it costs: the checker, its rules, the stock and the timetable.

It imports the instance, the plan and `support`.
"""
