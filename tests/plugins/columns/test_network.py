"""Pieces at the edge of what the tables can hold. Each problem can be covered in full."""

import numpy as np
import pytest
from attrs import evolve

import crewpair
from crewpair.crew import Breach, Timetable, pieces
from crewpair_plugins.columns.network.compiler import compile_network
from support.brute_force import brute_force
from support.sketches import sketch


class Compiled:
    """A rule that is just these pieces, and judges by their own meaning."""

    name = "compiled"

    def __init__(self, problem, make):
        self.problem, self.compile = problem, make

    def judge(self, rotation):
        flights = np.array([self.problem.schedule.index[leg.flight.name] for leg in rotation.legs])
        legs = Timetable(self.problem, flights, np.array([leg.start for leg in rotation.legs]))
        numbers = iter(range(len(flights)))
        duties = [[2 * next(numbers) + leg.deadhead for leg in d.legs] for d in rotation.duties]
        walk = pieces.Walk(legs, 0, duties)
        return Breach("no") if any(each.price_of(walk) for each in self.compile(legs)) else None


def with_pieces(problem, make):
    return evolve(problem, rules=evolve(problem.rules, custom=[Compiled(problem, make)]))


def long_duties_in_a_row(legs):
    return [pieces.ForbiddenRun([pieces.DutyTest(duty_time_over=100)] * 2, fdps_only=True)]


def one_early_departure(legs):
    return [pieces.RotationCap(1 * (legs.departure % 1440 < 120), 1)]


def fdp_as_wide_as_the_legs(legs):
    return [pieces.FdpLimit([600, np.full(len(legs), 500), *[300] * 6])]


@pytest.mark.parametrize(
    ("problem", "make"),
    [
        (
            sketch("a H A 0 120, b A H 1000 1120", rules={"deadheads": True}, min_rest=480),
            long_duties_in_a_row,
        ),
        (
            sketch(
                "a H A 100 160, b A C 70 130, c C D 40 100, d D H 10 70", rules={"period": 2000}
            ),
            one_early_departure,
        ),
        (
            sketch("a H A 0 60, b A H 100 160", rules={"period": 1440}, max_time_away=200),
            fdp_as_wide_as_the_legs,
        ),
        (
            sketch(
                "a H A 0 70000, b A H 70100 80000, c H A 69000 69500", rules={"deadheads": True}
            ),
            lambda legs: [pieces.DutyTotalCap("fdp", 75_000)],
        ),
    ],
    ids=["a run passes over a ride", "an amount differs by period", "a wide table", "a long FDP"],
)
def test_it_finds_the_optimum(problem, make):
    problem = with_pieces(problem, make)
    uncovered, optimum = brute_force(problem)

    result = crewpair.solve(problem, "columns")

    assert result.evaluation.rank == (uncovered, optimum)
    assert uncovered == 0


def test_caps_are_screened_only_if_they_fit_in_no_width_allowed():
    def many_caps(legs):
        return [pieces.RotationCap(legs.flying * weight, 150 * weight) for weight in range(1, 9)]

    flights = "a H A 0 60, b A H 70 130, c H A 140 200, d A H 210 270"
    problem = with_pieces(sketch(flights), many_caps)

    assert (compile_network(problem).words, compile_network(problem).screened) == (2, ())
    assert [rule.name for rule in compile_network(problem, [1]).screened] == ["compiled"]
