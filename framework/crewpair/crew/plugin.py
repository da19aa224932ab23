"""Registers crew pairing as a kind of problem, through the same hooks as any other."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

from crewpair.core.files import write_atomically
from crewpair.core.hooks import hookimpl
from crewpair.core.registry import Registry
from crewpair.crew.io.clean_csv import format_schedule
from crewpair.crew.io.plan_files import as_plan
from crewpair.crew.io.plan_json import JsonPlan, decode_plan, encode_plan
from crewpair.crew.io.reading import read_problem
from crewpair.crew.io.rules_text import format_rules
from crewpair.crew.model.plan import Plan
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.rulebook import BUILT_IN
from crewpair.crew.replanning.start import CrewStart, review_start
from crewpair.crew.rules.evaluator import CrewEvaluator


class CrewKind:
    """Cover a flight schedule with base-to-base crew rotations."""

    name: ClassVar[str] = "crew"

    def save(self, problem: CrewProblem, folder: Path) -> Sequence[Path]:
        schedule, rules = folder / "schedule.csv", folder / "rules.toml"
        write_atomically(schedule, format_schedule(problem.schedule, problem.rules.period))
        write_atomically(rules, format_rules(problem.rules))
        return schedule, rules

    def load(self, path: Path) -> CrewProblem:
        return read_problem(path)

    def encode(self, solution: Plan) -> Any:
        return encode_plan(solution)

    def decode(self, data: Any) -> Plan:
        return decode_plan(data)

    def as_solution(self, given: Any, registry: Registry) -> Plan:
        return as_plan(given, registry)

    def review_start(self, problem: CrewProblem, earlier: Any, registry: Registry) -> CrewStart:
        return review_start(problem, earlier, registry)


@hookimpl
def crewpair_problems() -> list[type]:
    return [CrewKind]


@hookimpl
def crewpair_evaluators() -> list[type]:
    return [CrewEvaluator]


@hookimpl
def crewpair_rules() -> list[type]:
    return list(BUILT_IN)


@hookimpl
def crewpair_plan_formats() -> list[type]:
    return [JsonPlan]
