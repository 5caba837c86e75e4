"""The JSON formats of instances and plans, with their validation and limits.

It imports the instance, the plan and `support`.
"""
