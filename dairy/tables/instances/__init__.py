"""An instance as a planner's tables, read and written.

`settings`, `sheets` and `vocabulary` describe the tables. Reading goes file -> tables (`reading`) -> instance
(`building`), and writing goes instance -> tables (`tabulating`) -> file (`writing`).
Of `tables` it imports `parsing` and `language`.
"""
