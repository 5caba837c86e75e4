"""Why orders go short: from the data alone before solving, and from the plan afterwards.

It imports `evaluation` and all below it.
"""

from dairy.diagnosis.causes import Cause
from dairy.diagnosis.shortages import Shortage, explain_shortages
from dairy.diagnosis.upfront import diagnose, require_feasible

__all__ = ["Cause", "Shortage", "diagnose", "explain_shortages", "require_feasible"]
