"""What every crew rule must do."""

import math
import random
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

from crewpair.core.errors import DeclinedError, PluginError, shorten
from crewpair.core.registry import Registry
from crewpair.core.result import same_cost
from crewpair.crew import CrewProblem, TimedRotation, Timetable, compile_rows, compile_rule
from crewpair.crew.model.rule_protocol import has
from crewpair.crew.pieces import FORBIDDEN, Piece, PlanRow
from crewpair.crew.rules.evaluator import breaches
from crewpair.testing.crew_rotations import MOST_ROTATIONS, Route, Routes, all_routes, cuts_at_base
from crewpair.testing.rule_edges import Move, can_move, edge
from crewpair.testing.rule_samples import rule_samples

ADVICE = "Give the rule other options, or set `problems` to some where it matters."
PLAN_SIZES = (0, 2, 2, 2, 3, 3, 5, 8, 20, 50, 200, MOST_ROTATIONS)


class _Case(NamedTuple):
    """A sample's name, the rule as it applies there, and rotations to try it on."""

    name: str
    rule: Any
    found: Routes

    @property
    def problem(self) -> CrewProblem:
        return self.found.legs.problem


class RuleChecks:
    """Subclass it in a test module, under a name that starts with Test, and set `rule`.

    `rule` is a rule's name, which `options` configure, or a rule object. It is tried on every
    rotation of the `problems`, and on `moves` more, whose flights are moved to the minute at which
    its answer changes. Set `judge_only` for a rule that is meant to have no `compile`.
    """

    rule: Any
    options: Mapping[str, object] | None = None
    judge_only = False
    moves = 200

    @cached_property
    def registry(self) -> Registry:
        """The plugins to use. By default, the installed ones."""
        return Registry.discover()

    @cached_property
    def problems(self) -> Mapping[str, CrewProblem]:
        """The problems to try the rule on, by name. By default, `rule_samples()`."""
        return rule_samples()

    def test_it_bites(self) -> None:
        """It forbids or prices something, and allows something: or the other checks are empty."""
        allows = bites = False
        for _, rule, found in chain(self._cases(), self._moved_cases()):
            bites |= bool(_plan_charge(rule, [route.timed for route in found.routes]))
            for route in found.routes:
                charge = _charge(rule, route.timed)
                allows |= charge < FORBIDDEN
                bites |= bool(charge or _plan_charge(rule, [route.timed]))
                if allows and bites:
                    return
        fault = "forbids every" if bites else "neither forbids nor prices any"
        raise AssertionError(f"It {fault} rotation of the samples, so little is checked. {ADVICE}")

    def test_prices_and_amounts_are_sound(self) -> None:
        """No price is negative, amounts are whole, and tables have the shapes that solvers read."""
        for _, rule, found in self._cases():
            self._compile(rule, found.legs)
            for route in found.routes:
                _charge(rule, route.timed)
            for plan in _plans(found):
                _plan_charge(rule, [found.routes[each].timed for each in plan])

    def test_pieces_agree_with_judge_and_price(self) -> None:
        for case in self._cases():
            self._check_rotations(case)
            self._check_plans(case)

    def test_pieces_agree_to_the_minute(self) -> None:
        for case in self._moved_cases():
            self._check_rotations(case)

    def test_cuts_at_base_cost_no_more_than_claimed(self) -> None:
        for name, rule, found in self._cases():
            for piece in self._compile(rule, found.legs):
                _check_cuts(name, piece, found)

    def test_excluded_flights_have_no_legal_rotation(self) -> None:
        cases = [case for case in self._cases() if has(case.rule, "excludes")]
        excluded = [
            (name, rule, route, leg.flight.name, cause)
            for name, rule, found in chain(cases, *map(_just_excluded, cases))
            for route in found.routes
            for leg in route.timed.legs
            if not leg.deadhead and (cause := rule.excludes(leg.flight))
        ]
        if cases and not excluded:
            raise AssertionError(f"It excludes no flight, so `excludes` is unchecked. {ADVICE}")
        for name, rule, route, flight, cause in excluded:
            if not breaches(rule, route.timed):
                raise AssertionError(
                    f"{name}: it excludes {flight} ({cause}), but `judge` allows [{route}]."
                )

    def _cases(self) -> list[_Case]:
        rules = {name: self._rule_in(problem) for name, problem in self.problems.items()}
        cases = [
            _Case(name, rule, all_routes(self.problems[name]))
            for name, rule in rules.items()
            if rule is not None
        ]
        if not any(case.found.routes for case in cases):
            raise AssertionError(
                "No sample has both a rotation and the rule in force, so nothing was checked. "
                "Set `problems` to some that have."
            )
        return cases

    def _rule_in(self, problem: CrewProblem) -> Any:
        """A regulation or a built-in rule takes its figures from the problem's own rules."""
        if not isinstance(self.rule, str):
            return self.rule
        kinds = {each.name: each.factory for each in self.registry.components("rule")}
        kind: Any = kinds.get(self.rule)
        if has(kind, "from_rules"):
            return kind.from_rules(problem.rules)
        return self.registry.create("rule", self.rule, self.options)

    def _moved_cases(self) -> Iterator[_Case]:
        """Legal rotations, moved to either side of a change in the verdict or else in the price."""
        rng, starts = random.Random(0), []
        for case in self._cases():
            movable = filter(can_move, case.found.routes)
            if legal := [route for route in movable if not breaches(case.rule, route.timed)]:
                starts.append((case, legal))
        for _ in range(self.moves if starts else 0):
            case, legal = rng.choice(starts)
            move = Move.draw(case.problem, rng.choice(legal), rng)
            sides = edge(partial(_is_legal, case.rule, move), rng)
            if not sides and has(case.rule, "price"):
                sides = edge(partial(_moved_charge, case.rule, move), rng)
            for minutes in sides:
                yield _Case(f"{case.name}, with flights moved", case.rule, move.routes(minutes))

    def _compile(self, rule: Any, legs: Timetable) -> list[Piece]:
        try:
            pieces = compile_rule(rule, legs)
        except PluginError as error:
            raise AssertionError(str(error)) from error
        if pieces is None and not self.judge_only:
            raise AssertionError(
                "It has no `compile`, so solvers can only screen finished rotations with it. Add "
                "one, or set `judge_only = True`."
            )
        return pieces or []

    def _check_rotations(self, case: _Case) -> None:
        pieces = self._compile(case.rule, case.found.legs)
        for route in case.found.routes if has(case.rule, "compile") else ():
            judged = _charge(case.rule, route.timed)
            compiled = sum(_piece_charge(case.name, piece, route) for piece in pieces)
            if not _same(judged, compiled):
                said = "".join(f" ({each.message})" for each in breaches(case.rule, route.timed))
                raise AssertionError(
                    f"{case.name}: the rule finds a rotation {_verdict(judged)}{said}, but its "
                    f"pieces find it {_verdict(compiled)}: [{route}]."
                )

    def _check_plans(self, case: _Case) -> None:
        if not (has(case.rule, "price_plan") and has(case.rule, "compile")):
            return
        routes, credit = case.found.routes, case.problem.rules.credit
        try:
            rows = _rows(case.rule, case.found.legs)
            amounts = [
                [row.amount_of(each.walk, credit.of_rotation(each.timed)) for row in rows]
                for each in routes
            ]
        except PluginError as error:
            raise AssertionError(f"{case.name}: {error}") from error
        for plan in _plans(case.found):
            totals = [math.fsum(amounts[each][row] for each in plan) for row in range(len(rows))]
            compiled = math.fsum(map(PlanRow.price_of_total, rows, totals))
            judged = _plan_charge(case.rule, [routes[each].timed for each in plan])
            if not same_cost(judged, compiled):
                shown = shorten([f"[{routes[each]}]" for each in plan]) or "no rotations"
                raise AssertionError(
                    f"{case.name}: `price_plan` gives {judged:g}, but the rows give {compiled:g}, "
                    f"for a plan of {shown}."
                )


def _rows(rule: Any, legs: Timetable) -> list[PlanRow]:
    """A sample may give a rule nothing to count. Its plans must then cost nothing."""
    try:
        return compile_rows(rule, legs)
    except DeclinedError:
        return []


def _charge(rule: Any, rotation: TimedRotation) -> float:
    """The evaluator prices illegal rotations too, so their prices must be sound as well."""
    price = _sound("price", rule.price(rotation)) if has(rule, "price") else 0.0
    return FORBIDDEN if breaches(rule, rotation) else price


def _plan_charge(rule: Any, plan: Sequence[TimedRotation]) -> float:
    return _sound("price_plan", rule.price_plan(plan)) if has(rule, "price_plan") else 0.0


def _sound(method: str, price: object) -> float:
    if not (isinstance(price, Real) and 0 <= float(price) < math.inf):
        raise AssertionError(f"`{method}` gave {price!r}. Give a finite number from 0 up.")
    return float(price)


def _piece_charge(name: str, piece: Piece, route: Route) -> float:
    if not (price := piece.price_of(route.walk)) >= 0:
        raise AssertionError(
            f"{name}: {type(piece).__name__} charges {price:g} for [{route}]. Give 0 or more."
        )
    return price


def _is_legal(rule: Any, move: Move, minutes: int) -> bool:
    return not breaches(rule, move.timed(minutes))


def _moved_charge(rule: Any, move: Move, minutes: int) -> float:
    return _charge(rule, move.timed(minutes))


def _is_excluded(rule: Any, move: Move, minutes: int) -> bool:
    return bool(rule.excludes(move.timed(minutes).legs[move.leg].flight))


def _just_excluded(case: _Case) -> Iterator[_Case]:
    """The shortest rotations, each with a first leg that is just long enough to be excluded."""
    operating = [r for r in case.found.routes if can_move(r) and not r.rotation.legs[0].deadhead]
    for route in sorted(operating, key=lambda route: route.timed.time_away)[:3]:
        move = Move(case.problem, route, 0, "lengthen")
        for minutes in edge(partial(_is_excluded, case.rule, move), random.Random(0)):
            yield _Case(f"{case.name}, with a longer flight", case.rule, move.routes(minutes))


def _plans(found: Routes) -> list[list[int]]:
    """Sets of routes, by position: each alone, and more and more together, to pass a row's ends."""
    rng, size = random.Random(0), len(found.routes)
    together = [rng.sample(range(size), min(count, size)) for count in PLAN_SIZES]
    return [*([each] for each in range(size)), *together]


def _check_cuts(name: str, piece: Piece, found: Routes) -> None:
    cut = piece.cut(found.legs)
    for route in found.routes:
        for at_rest, *parts in cuts_at_base(route.walk):
            claim, key = (cut.at_rest, "at_rest") if at_rest else (cut.on_duty, "on_duty")
            if claim == math.inf or (whole := piece.price_of(route.walk)) == FORBIDDEN:
                continue
            rise = sum(map(piece.price_of, parts)) - whole
            if not rise <= claim and not _same(whole + rise, whole + claim):
                raise AssertionError(
                    f"{name}: {type(piece).__name__}.cut claims {key}={claim:g}, but a cut after "
                    f"leg {len(parts[0].path)} of [{route}] adds {rise:g}."
                )


def _same(one: float, other: float) -> bool:
    return one == other or (math.isfinite(one + other) and same_cost(one, other))


def _verdict(charge: float) -> str:
    return "illegal" if charge == FORBIDDEN else f"legal at a price of {charge:.10g}"
