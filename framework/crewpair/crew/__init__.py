"""Crew pairing: schedules, rules and plans, and the one definition of legality and cost."""

from crewpair.core.durations import Minutes, clock_text, hours_text
from crewpair.crew import pieces
from crewpair.crew.analysis.measures.difference import PlanDifference, diff_plans
from crewpair.crew.analysis.measures.limit_margins import margins
from crewpair.crew.analysis.measures.plan_measures import PlanMeasures, measure_plan
from crewpair.crew.analysis.measures.scorecard import Scorecard, ScoreLine, score_plan
from crewpair.crew.analysis.measures.totals import Measure, Totals
from crewpair.crew.analysis.measures.wall_clocks import WallClocks
from crewpair.crew.analysis.reasons.diagnosis import Diagnosis, Witnesses, diagnose
from crewpair.crew.analysis.reasons.from_schedule import explain_uncovered, plainly_uncoverable
from crewpair.crew.analysis.reasons.misses import prove_misses
from crewpair.crew.analysis.reasons.tally import Cause, edge_advice, tally_uncovered
from crewpair.crew.io.formats import PlanFormat, Reading, ReadOptions, ScheduleFormat, StoredPlan
from crewpair.crew.io.leg_rows import LEG_COLUMNS, leg_header, leg_rows, moment_text
from crewpair.crew.io.plan_files import read_plan, write_plan
from crewpair.crew.model.clocks import Clocks, known_airport, minutes_until, minutes_within
from crewpair.crew.model.credit import Credit
from crewpair.crew.model.house import HouseRule
from crewpair.crew.model.moments import Moment
from crewpair.crew.model.plan import Finding, Plan, Reason
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rotation import Leg, Rotation
from crewpair.crew.model.rule_protocol import Breach, CrewRule, Margin
from crewpair.crew.model.rule_tables import Airport, Costs, DutyRules, Fdp, Limits
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.schedule import Flight, Schedule
from crewpair.crew.model.staffing import Staffing, credit_by_base
from crewpair.crew.model.timeline import Duty, TimedLeg, TimedRotation
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.model.timing import lay_out
from crewpair.crew.replanning.locks import lock
from crewpair.crew.replanning.start import review_start
from crewpair.crew.rules.bounds import unrestricted_waiting
from crewpair.crew.rules.compiling import as_walks, compile_rows, compile_rule
from crewpair.crew.rules.evaluator import evaluate_plan, judge_rotation
from crewpair.crew.rules.fdp import FdpTable, ReportTable

__all__ = [
    "LEG_COLUMNS",
    "Airport",
    "Breach",
    "Cause",
    "Clocks",
    "Costs",
    "Credit",
    "CrewProblem",
    "CrewRule",
    "Diagnosis",
    "Duty",
    "DutyRules",
    "Fdp",
    "FdpTable",
    "Finding",
    "Flight",
    "HouseRule",
    "Leg",
    "Limits",
    "Margin",
    "Measure",
    "Minutes",
    "Moment",
    "Plan",
    "PlanDifference",
    "PlanFormat",
    "PlanMeasures",
    "ReadOptions",
    "Reading",
    "Reason",
    "ReportTable",
    "Rotation",
    "Rules",
    "Schedule",
    "ScheduleFormat",
    "ScoreLine",
    "Scorecard",
    "Staffing",
    "StoredPlan",
    "TimedLeg",
    "TimedRotation",
    "Timetable",
    "Totals",
    "WallClocks",
    "Witnesses",
    "as_walks",
    "clock_text",
    "compile_rows",
    "compile_rule",
    "credit_by_base",
    "diagnose",
    "diff_plans",
    "edge_advice",
    "evaluate_plan",
    "explain_uncovered",
    "hours_text",
    "judge_rotation",
    "known_airport",
    "lay_out",
    "leg_header",
    "leg_rows",
    "lock",
    "margins",
    "measure_plan",
    "minutes_until",
    "minutes_within",
    "moment_text",
    "pieces",
    "plainly_uncoverable",
    "prove_misses",
    "read_plan",
    "review_start",
    "score_plan",
    "tally_uncovered",
    "unrestricted_waiting",
    "write_plan",
]
