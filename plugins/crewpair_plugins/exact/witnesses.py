"""The search for witnesses, from which the core works out why flights are uncovered."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from crewpair import DeclinedError
from crewpair.crew import CrewProblem, Rotation, Witnesses
from crewpair_plugins.exact.compiled_rules import compile_rules
from crewpair_plugins.exact.connecting import connect
from crewpair_plugins.exact.enumeration import EVERY_FLIGHT, Budget, Enumeration


def find_witnesses(
    problem: CrewProblem, names: Sequence[str], *, budget: Budget, connections: int
) -> Witnesses:
    """Settle as many of the flights as the budget allows."""
    found, impossible = {}, []
    with suppress(DeclinedError):
        budget.spend(0)
        if not (rules := compile_rules(problem, connections)).endless:
            network = connect(rules, connections)
            budget.spend(len(network.gap) * rules.cycle / 8)
            enumeration = Enumeration(rules, network)
            for name in names:
                if rotation := _rotation_for(enumeration, name, budget):
                    found[name] = rotation
                else:
                    impossible.append(name)
    return Witnesses(found, impossible)


def _rotation_for(enumeration: Enumeration, name: str, budget: Budget) -> Rotation | None:
    """A legal rotation that operates the flight. None is a proof that there is none."""
    index = enumeration.problem.schedule.index
    wanted = 1 << index[name]
    tracked = wanted if enumeration.rules.allow_shortcuts else EVERY_FLIGHT
    while True:
        columns = enumeration.columns(budget, tracked, wanted=wanted)
        found = next((each.rotation for each in columns), None)
        if budget.run.should_stop():
            raise DeclinedError("the run was stopped")
        if found is None:
            return None
        # Tracking few flights is quick; track more only as rotations operate them twice.
        operated = Counter(leg.flight for leg in found.legs if not leg.deadhead)
        repeated = sum(1 << index[flight] for flight, times in operated.items() if times > 1)
        if not repeated:
            return found
        tracked |= repeated
