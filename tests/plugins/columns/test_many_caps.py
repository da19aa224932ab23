"""More caps than one word holds. All take four words, so that the kernels are compiled once."""

import random

import numpy as np
import pytest
from attrs import evolve, frozen

import crewpair
from crewpair.crew import Airport, Breach, Costs, pieces
from crewpair_plugins.colgen.protocols import Effort, PricingRequest
from crewpair_plugins.columns import warm_up
from crewpair_plugins.columns.model import CrewModel
from crewpair_plugins.columns.pricing.duties import find_duties
from support.airline_problems import random_airline_problem
from support.brute_force import brute_force, legal_rotations
from support.random_problems import SEEDS
from support.sketches import sketch


@frozen
class Points:
    """Each flight that a crew operates scores points, which are capped."""

    name: str
    of_duty: bool
    points: dict
    most: int

    def judge(self, rotation):
        parts = rotation.duties if self.of_duty else [rotation]
        operated = [[leg.flight.name for leg in part.legs if not leg.deadhead] for part in parts]
        too_many = any(sum(map(self.points.get, names)) > self.most for names in operated)
        return Breach("too many points") if too_many else None

    def compile(self, legs):
        points = np.array([self.points[name] for name in legs.problem.schedule.names])
        cap = pieces.DutyCap if self.of_duty else pieces.RotationCap
        return [cap(points[legs.flight] * legs.operated, self.most)]


def with_rules(problem, custom):
    return evolve(problem, rules=evolve(problem.rules, custom=custom))


def day(number):
    """Two round trips, which are cheapest in one duty."""
    legs = enumerate(["H A", "A H"] * 2)
    start = 1440 * number + 480
    return ", ".join(
        f"{number}-{leg} {ends} {start + 90 * leg} {start + 90 * leg + 60}" for leg, ends in legs
    )


def days(numbers, is_capped=True):
    """Under FAR 117, with a cap to part each day's trips. No rotation lasts into another day."""
    rules = {
        "regulation": "far117",
        "zones": dict.fromkeys("HA", "UTC"),
        "airports": dict.fromkeys("HA", Airport(longitude=0)),
        "cost": Costs(rotation=500),
    }
    problem = sketch(", ".join(map(day, numbers)), rules=rules, max_time_away=600)
    caps = []
    for number in numbers if is_capped else ():
        points = {name: 100 * name.startswith(f"{number}-") for name in problem.schedule.names}
        caps.append(Points(f"points-{number}", number % 2 == 0, points, 300))
    return with_rules(problem, caps)


def test_fourteen_caps_bind_and_are_compiled_off_the_clock(monkeypatch):
    optima = [brute_force(days([number]))[1] for number in range(14)]
    assert all(brute_force(days([n], False))[1] < each for n, each in enumerate(optima))
    notes, compiled, load_kernels = [], [], warm_up.load_kernels

    def load_and_count(*arguments):
        load_kernels(*arguments)
        compiled.append(len(find_duties.signatures))

    monkeypatch.setattr(warm_up, "load_kernels", load_and_count)
    problem = days(range(14))

    result = crewpair.solve(problem, "columns", on_note=notes.append)

    assert CrewModel(problem).network.words == 4
    assert not any("screened" in note for note in notes)
    assert result.evaluation.rank == (0, pytest.approx(sum(optima)))
    assert result.lower_bound == pytest.approx(sum(optima), rel=1e-3)
    assert compiled[-1] == len(find_duties.signatures)


def capped(seed):
    """Each cap parts two flights that some legal rotation operated."""
    rng, problem = random.Random(seed), random_airline_problem(seed, flights=7)
    trips = [sorted(each.operated) for each in legal_rotations(problem) if len(each.operated) > 1]
    caps = []
    for number in range(14 if trips else 0):
        points = dict.fromkeys(problem.schedule.names, 0)
        scoring = rng.sample(rng.choice(trips), 2)
        points.update({name: rng.randrange(256, 512) for name in scoring})
        most = sum(points.values()) - 1
        caps.append(Points(f"points-{number}", number % 2 == 0, points, most))
    return with_rules(problem, caps)


def test_pricing_finds_the_least_reduced_cost_under_every_cap():
    compared = 0
    for seed in range(SEEDS):
        crew, rng = CrewModel(problem := capped(seed)), np.random.default_rng(seed)
        assert not crew.network.screened, seed
        if crew.network.words != 4 or problem.rules.period:
            continue
        crew.network = crew.network.with_limits(cut_at_rest=False, cut_on_duty=False)
        legal = crew.columns_of([each.rotation for each in legal_rotations(problem)])
        for _ in range(4):
            duals = rng.uniform(-300, 3000, problem.size) * crew.fixings().is_open
            side_duals = np.zeros(len(crew.network.rows))
            request = PricingRequest(duals, side_duals, crew.fixings(), effort=Effort.EXACT)

            found, exact = crew.pricer().price(request)

            assert exact, seed
            assert set(crew.plan_of(found).rotations) <= set(crew.plan_of(legal).rotations), seed
            least = request.reduced(legal).min(initial=0)
            assert request.reduced(found).min(initial=0) == pytest.approx(least), seed
            compared += least < 0
    assert compared > SEEDS
