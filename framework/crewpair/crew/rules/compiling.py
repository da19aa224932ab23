"""Asking a rule for its pieces."""

from crewpair.core.errors import DeclinedError, PluginError, blame
from crewpair.crew.model.rule_protocol import CrewRule, has
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import CreditRange, Piece, PlanRow
from crewpair.crew.pieces.faults import KINDS, piece_faults


def compile_rule(rule: CrewRule, legs: Timetable) -> list[Piece] | None:
    """The rule's pieces, or None if it can only judge. A failure names the rule.

    Args:
        rule: A rule or a cost.
        legs: Every leg that a rotation could take.
    """
    if not has(rule, "compile"):
        return None
    with blame(f"rule '{rule.name}'"):
        compiled = rule.compile(legs)  # type: ignore[attr-defined]
        pieces = [compiled] if isinstance(compiled, Piece) else list(compiled)
    for piece in pieces:
        if not isinstance(piece, Piece):
            raise PluginError(f"rule '{rule.name}' compiled to {piece!r}, which is not a piece")
        with blame(f"rule '{rule.name}'"):
            fault = next(piece_faults(piece, legs), None)
        if fault:
            raise PluginError(f"rule '{rule.name}' compiled to a faulty piece: {fault}")
        if isinstance(piece, PlanRow | CreditRange) and not has(rule, "price_plan"):
            raise PluginError(
                f"rule '{rule.name}' compiled to a {type(piece).__name__}, but has no "
                "`price_plan`. Add one: it is the definition that plans are priced by."
            )
    return pieces


def compile_rows(rule: CrewRule, legs: Timetable) -> list[PlanRow]:
    """The rows that state a rule's `price_plan`, with each `CreditRange` as its `row`.

    Args:
        rule: A rule or a cost. One with no `price_plan` has no rows.
        legs: Every leg that a rotation could take.

    Raises:
        DeclinedError: If it has no `compile`, or a piece of its own class, which may hide a price.
    """
    if not has(rule, "price_plan"):
        return []
    found = compile_rule(rule, legs)
    own = [type(each).__name__ for each in found or () if type(each) not in KINDS]
    if found is None or own:
        fault = f"compiles to {own[0]}, a piece of its own" if own else "has no `compile`"
        raise DeclinedError(
            f"rule '{rule.name}' prices the whole plan, and {fault}. Compile it to pieces.PlanRow"
        )
    rows = [each.row if isinstance(each, CreditRange) else each for each in found]
    return [each for each in rows if isinstance(each, PlanRow)]
