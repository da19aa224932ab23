"""Asking a rule for its pieces."""

from crewpair.core.errors import PluginError, blame
from crewpair.crew.model.rule_protocol import CrewRule, has
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import Piece
from crewpair.crew.pieces.faults import piece_faults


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
    return pieces
