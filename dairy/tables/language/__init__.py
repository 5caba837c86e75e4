"""The words, units and dates of business exports, in English and the main languages of Western Europe.

It knows nothing of files or cells, and imports no other part of `tables`.
"""
