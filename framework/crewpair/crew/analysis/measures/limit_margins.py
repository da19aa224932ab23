"""How near a rotation comes to each limit, as the rules' own classes tell it."""

from typing import Any

from crewpair.core.errors import blame
from crewpair.crew.model.rule_protocol import Margin, has
from crewpair.crew.model.rulebook import Rules
from crewpair.crew.model.timeline import TimedRotation


def margins(rules: Rules, rotation: TimedRotation) -> list[Margin]:
    """The tightest margin to each limit in each duty, and in the rotation as a whole.

    Args:
        rules: The rules in force.
        rotation: A rotation with its times, as `lay_out` gives it.
    """
    tightest: dict[tuple[int | None, str], Margin] = {}
    rule: Any
    for rule in rules.in_force:
        if has(rule, "margins"):
            with blame(f"rule '{rule.name}'"):
                for margin in rule.margins(rotation):
                    key = margin.duty, margin.label
                    if key not in tightest or margin.spare < tightest[key].spare:
                        tightest[key] = margin
    # `min_rest` has no class of its own: it is what cuts a rotation into duties.
    return [*tightest.values()] + [
        Margin("min_rest", after.report - before.release, least, number, least=True)
        for number, (before, after) in enumerate(rotation.rests, 1)
        if (least := rules.limits.min_rest) is not None
    ]
