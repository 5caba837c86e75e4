"""`report.html`: a plan as one page that works offline.

`page` fills the template from `attention`, the charts of the whole plan in `figures`, and those of a day in
`day_figures` and `maps`. `convergence` is a run's picture. Of `experiments` it imports only `runs`.
"""

from experiments.report.page import write_report as write_report
