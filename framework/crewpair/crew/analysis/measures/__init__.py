"""What planners track in a plan, and how two plans differ. Nothing here decides legality."""

from crewpair.crew.analysis.measures.difference import PlanDifference, diff_plans
from crewpair.crew.analysis.measures.limit_margins import margins
from crewpair.crew.analysis.measures.plan_measures import PlanMeasures, measure_plan
from crewpair.crew.analysis.measures.totals import Measure, Totals
from crewpair.crew.analysis.measures.wall_clocks import WallClocks

__all__ = [
    "Measure",
    "PlanDifference",
    "PlanMeasures",
    "Totals",
    "WallClocks",
    "diff_plans",
    "margins",
    "measure_plan",
]
