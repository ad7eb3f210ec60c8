"""Grow a knowledge base without changing it, after Stoilos, Geleta, Shamdasani and Khodadadi."""

from curation.integration.choices import Choice
from curation.integration.integrating import Integration, integrate
from curation.integration.report import Report
from curation.integration.settings import IntegrationSettings, wu_palmer

__all__ = ["Choice", "Integration", "IntegrationSettings", "Report", "integrate", "wu_palmer"]
