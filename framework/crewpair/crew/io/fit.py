"""Whether a schedule has what its rules need."""

from pathlib import Path

from crewpair.core.durations import clock_text
from crewpair.core.errors import InputError, shorten
from crewpair.crew.model.problem import CrewProblem
from crewpair.crew.model.timetable import Timetable
from crewpair.crew.pieces import DayLimit, PayFormula, Piece
from crewpair.crew.rules.compiling import compile_rule

READ_AIRCRAFT = ("min_connection_change", "aircraft_change")


def check_fit(problem: CrewProblem, schedule: Path | str) -> list[str]:
    """Raise an error if an aircraft, zone or longitude is lacking. Return notes for the user."""
    if not problem.beyond(None) and not problem.rules.custom:
        return []
    rules, notes = problem.rules, []
    keys = [key for key in rules.changed_keys() if key.endswith(READ_AIRCRAFT)]
    if keys and not problem.schedule.aircraft:
        raise InputError(
            f"{schedule}: {keys[0]} needs each flight's aircraft, and the schedule has none. Add "
            "a column `aircraft`, name yours with --column aircraft=HEADER, or remove that key."
        )
    legs = Timetable(problem)
    try:
        # Compiling reads every clock that judging could, or gives a piece that will read it.
        pieces = [piece for rule in rules.in_force for piece in compile_rule(rule, legs) or ()]
        if any(map(_reads_base_time, pieces)):
            problem.clocks.need_zones(rules.bases)
    except InputError as error:
        raise InputError(f"{schedule}: {error}") from error
    if unused := [code for code in rules.airports if code not in problem.schedule.airports]:
        notes.append(f"No flight uses these airports that the rules name: {shorten(unused)}.")
    if rules.period and (offsets := problem.clocks.offsets_in_use()):
        shown = [f"{zone} {'+-'[by < 0]}{clock_text(abs(by))}" for zone, by in offsets.items()]
        notes.append(
            f"The schedule repeats, so the rules keep each zone at its offset in January: "
            f'{shorten(shown, 20)}. For another, write CODE = "+02:00" under [zones].'
        )
    return notes


def _reads_base_time(piece: Piece) -> bool:
    if isinstance(piece, PayFormula):
        return bool(piece.daily_guarantee) or piece.night is not None
    return isinstance(piece, DayLimit)
