import pytest

import crewpair
from crewpair import Flight
from support.sketches import plan


@pytest.fixture(scope="session")
def plugins():
    return crewpair.Registry.discover()


@pytest.fixture
def judged(plugins):
    """The result of a solver that returns these rotations."""

    def solve(problem, *rotations):
        class Fixed:
            name, problem_kind = "fixed", "crew"

            def decline(self, problem):
                return None

            def solve(self, problem, run):
                return crewpair.Outcome(plan(*rotations))

        return crewpair.solve(problem, Fixed(), registry=plugins)

    return solve


@pytest.fixture
def problem(plugins):
    """A crew flies out, rests and flies back, another rides out, and `lost` has no way home."""
    flights = [
        Flight("out", "OSL", "BGO", "2027-05-04T18:00", "2027-05-04T19:00", aircraft="LN-A"),
        Flight("back", "BGO", "OSL", "2027-05-05T07:00", "2027-05-05T07:55", aircraft="LN-A"),
        Flight("late", "BGO", "OSL", "2027-05-04T20:00", "2027-05-04T21:00"),
        Flight("lost", "OSL", "TOS", "2027-05-04T09:00", "2027-05-04T11:00"),
    ]
    rules = {"bases": "OSL", "deadheads": True, "limits": {"min_rest": "10h"}}
    return crewpair.read_problem(flights, rules | {"duty": {"briefing": 30}}, registry=plugins)


@pytest.fixture
def result(problem, judged):
    return judged(problem, "OSL: out back", "OSL: (out) late")
