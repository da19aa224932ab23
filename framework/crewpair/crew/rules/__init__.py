"""The rules and costs. Each is one class, which judges a rotation and compiles to `pieces`."""

from crewpair.crew.model.rule_protocol import Breach, CrewRule, Margin
from crewpair.crew.model.rule_tables import Airport, DutyRules
from crewpair.crew.rules.costs import Costs
from crewpair.crew.rules.fdp import Fdp, FdpTable, ReportTable
from crewpair.crew.rules.limits import Limits
from crewpair.crew.rules.pay import Credit
from crewpair.crew.rules.staffing import Staffing, credit_by_base

__all__ = [
    "Airport",
    "Breach",
    "Costs",
    "Credit",
    "CrewRule",
    "DutyRules",
    "Fdp",
    "FdpTable",
    "Limits",
    "Margin",
    "ReportTable",
    "Staffing",
    "credit_by_base",
]
