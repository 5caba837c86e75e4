"""Instances and plans as the tables that a planner keeps: a workbook, or a folder of CSV files.

`language` knows the words of exports, `parsing` turns files into typed rows, and `instances` and `plans` give
the rows their meaning. Each imports only those before it.
"""
