"""`crewpair init`."""

import shlex
from pathlib import Path
from typing import Annotated

from attrs import evolve

from crewpair.cli.console import note, say
from crewpair.cli.help import output_flag, rules_flag
from crewpair.cli.outputs import check_outputs
from crewpair.cli.reading import SchedulePath, Source, reads_schedules
from crewpair.cli.summary import print_rows
from crewpair.core.durations import DAY
from crewpair.crew import ReadOptions
from crewpair.crew.drafting.draft import RulesDraft, draft_rules, refuse_overwriting
from crewpair.crew.model.moments import date_text

REGULATIONS = ("far117", "easa", "none")


@reads_schedules
def init(
    schedule: SchedulePath,
    source: Source,
    out: Annotated[
        Path | None,
        output_flag(metavar="RULES.toml", help="Default: rules.toml beside the schedule."),
    ] = None,
    regulation: Annotated[
        str | None,
        rules_flag(
            metavar="|".join(REGULATIONS),
            help="Default: by the main base's country.",
            autocompletion=lambda: REGULATIONS,
        ),
    ] = None,
    like: Annotated[
        Path | None,
        rules_flag(
            metavar="PLAN",
            help="Take the limits, the staffing and the house rules from this plan, and the rest "
            "from --rules.",
        ),
    ] = None,
    like_schedule: Annotated[
        Path | None,
        rules_flag(metavar="SCHEDULE", help="That plan's flights, if it is of another month."),
    ] = None,
    force: Annotated[bool, output_flag("--force", help="Replace a file that is there.")] = False,
) -> None:
    """Write first rules for a schedule, like last month's plan or with usual limits."""
    beside = schedule.parent / "rules.toml"
    out = out or beside
    check_outputs(
        [out], [schedule, like, like_schedule, source.rules, *map(Path, source.options.rides)]
    )
    if not force:
        refuse_overwriting(out)
    draft = draft_rules(
        schedule,
        regulation=regulation,
        bases=source.bases,
        overrides=source.overrides,
        options=source.options,
        like=like,
        like_schedule=like_schedule,
        rules=source.rules,
    )
    for line in draft.notes:
        note(line)
    draft.write(out, overwrite=force)
    rows = [("Base", f"{code}: {reason}") for code, reason in draft.bases.items()]
    print_rows([*rows, ("Regulation", draft.rules.regulation or "none")])
    if like:
        held = f"its staffing and {len(draft.rules.house)} house rules"
        say(f"Wrote {out}, with the plan's limits, {held}. Edit them as you wish.")
    else:
        say(f"Wrote {out}. Its figures are starting points: check them against your contract.")
    words = ["crewpair", "solve", str(schedule)]
    words += [] if out.resolve() == beside.resolve() else ["--rules", str(out)]
    words += _window(draft, source.options, may_trim=like is None)
    words += ["--time-limit", "600" if like else "60", "--out", "plan.xlsx"]
    words += ["--trip-sheets", "trips.html"]
    flagged = evolve(source.options, cover_from=None, cover_to=None) != ReadOptions()
    note(f"Next{', with the same flags for reading' * flagged}: {shlex.join(words)}")


def _window(draft: RulesDraft, options: ReadOptions, may_trim: bool) -> list[str]:
    """The days asked for, or else those that leave room for a whole rotation on each side."""
    flights, rules = draft.schedule, draft.rules
    given = {"--cover-from": options.cover_from, "--cover-to": options.cover_to}
    if (
        any(given.values())
        or not flights.has_dates
        or rules.period
        or flights.cover
        or not may_trim
    ):
        return [word for flag, day in given.items() if day for word in (flag, str(day))]
    # An evening's last flights may spill into a day of their own in UTC.
    first, last = int(flights.departure.min()) // DAY, int(flights.departure.max() - DAY / 3) // DAY
    margin = min(-(-(rules.limits.max_time_away or DAY) // DAY), (last - first) // 3)
    days = ["--cover-from", date_text(first + margin), "--cover-to", date_text(last - margin)]
    return days if margin > 0 else []
