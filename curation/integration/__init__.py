"""Grow a knowledge base without changing it, after Stoilos, Geleta, Shamdasani and Khodadadi.

`stages` has the order of the work, `mending` runs the conflict engine of `repairs` on an `extension`, and `safety` is
the last check. `decided` holds the merge to a curator's choices. `merging` and `report` give the result.
It may use `matching`, and all that `repairs` may.
"""

from curation.integration.choices import Choice
from curation.integration.integrating import Integration, integrate
from curation.integration.report import Report
from curation.integration.settings import IntegrationSettings, wu_palmer

__all__ = ["Choice", "Integration", "IntegrationSettings", "Report", "integrate", "wu_palmer"]
