"""A schedule together with its rules."""

import hashlib
import json
from collections.abc import Collection
from datetime import date
from functools import cached_property
from itertools import compress
from numbers import Real
from typing import Any, ClassVar

import numpy as np
from attrs import evolve, field, frozen
from numpy.typing import NDArray

from crewpair.core.errors import InputError, shorten
from crewpair.core.options import option_values
from crewpair.core.views import Library, Shown
from crewpair.crew.model.clocks import Clocks
from crewpair.crew.model.rotation import Rotation, rotation_tuple
from crewpair.crew.model.rule_protocol import has
from crewpair.crew.model.rulebook import HOUSE, LOCKS, NO_CREW_NEEDED, TABLES, Rules, spelt_as
from crewpair.crew.model.schedule import Schedule

# What a solver that lists nothing is trusted to know, beyond the paper's rules. It never grows.
BASIC_RULES = (
    *("a dated schedule", "several bases", "deadheads"),
    *(
        "limits.max_duties",
        "limits.max_duty_time",
        "limits.max_duty_flying",
        "limits.max_duty_legs",
    ),
    *("cost.credit", "cost.layover", "cost.rotation"),
)


@frozen
class CrewProblem(Shown):
    """What a crew solver is given. `read_problem` makes one.

    Attributes:
        schedule: The flights. If the rules have a period, departures are brought within it.
        rules: What a plan is judged by.
        notes: How the files were read.
        locked: Rotations that a plan must hold unchanged.
    """

    kind: ClassVar[str] = "crew"
    # A solver with no `takes` may try other rules, but would not keep these without knowing.
    never_by_chance: ClassVar[tuple[str, ...]] = (LOCKS,)

    schedule: Schedule
    rules: Rules
    notes: tuple[str, ...] = field(default=(), eq=False, repr=False)
    locked: tuple[Rotation, ...] = field(default=(), converter=rotation_tuple, kw_only=True)

    def __attrs_post_init__(self) -> None:
        for given, kind in ((self.schedule, Schedule), (self.rules, Rules)):
            if not isinstance(given, kind):
                raise InputError(
                    f"CrewProblem takes a {kind.__name__}, not {type(given).__name__}. For files, "
                    "data frames, lists of flights and dictionaries of rules, use read_problem."
                )
        if self.rules.has_locks != bool(self.locked):
            object.__setattr__(self, "rules", evolve(self.rules, has_locks=bool(self.locked)))
        if self.rules.partial_cover == (all_required := bool(self.schedule.required.all())):
            object.__setattr__(self, "rules", evolve(self.rules, partial_cover=not all_required))
        if self.rules.airports:
            object.__setattr__(self, "rules", _with_codes(self.rules, self.schedule.airports))
        period, departure = self.rules.period, self.schedule.departure
        if period is not None and ((departure < 0) | (departure >= period)).any():
            object.__setattr__(self, "schedule", self.schedule.folded(period))

    @property
    def size(self) -> int:
        """The number of flights."""
        return len(self.schedule)

    @property
    def has_dates(self) -> bool:
        """Whether its times are moments of the calendar: it has dates, and does not repeat."""
        return self.rules.period is None and self.schedule.has_dates

    @property
    def is_base(self) -> NDArray[np.bool_]:
        """Whether each of the schedule's airports is a base."""
        bases = set(self.rules.bases)
        return np.array([code in bases for code in self.schedule.airports], dtype=np.bool_)

    @cached_property
    def clocks(self) -> Clocks:
        """The airports' local times and longitudes."""
        rules = self.rules
        return Clocks(rules.zones, rules.airport_values("longitude"), dated=rules.period is None)

    @cached_property
    def locked_rides(self) -> tuple[str, ...]:
        """The required flights that locked crews ride and none operates: a plan must cover them."""
        ridden = {leg.flight for each in self.locked for leg in each.legs if leg.deadhead}
        ridden -= {name for each in self.locked for name in each.operated}
        required = compress(self.schedule.names, self.schedule.required.tolist()) if ridden else ()
        return tuple(name for name in required if name in ridden)

    def beyond(self, takes: Collection[str] | None) -> list[str]:
        """What it asks that a solver has not listed, besides the paper's own rules.

        Args:
            takes: Names from `Rules.beyond_paper()`, or these groups: "rotation rules", for every
                rule and price that looks at one rotation; "cover", for flights that need no crew;
                "staffing"; "plan rows", for house rules' ranges and for plugins' rules with
                `price_plan` and `compile`; and "locks". A solver with no list (None) is taken to
                know the keys in `BASIC_RULES`, and rules that only forbid.
        """
        custom = {f"rules.{rule.name}": rule for rule in self.rules.custom}

        def is_taken(feature: str) -> bool:
            rule = custom.get(feature)
            if takes is None:
                forbids_only = rule and not has(rule, "price") and not has(rule, "price_plan")
                return bool(forbids_only) or feature in BASIC_RULES
            if feature.startswith(HOUSE) and self.rules.house[feature[len(HOUSE) :]].has_range:
                return feature in takes or {"rotation rules", "plan rows"} <= {*takes}
            if has(rule, "price_plan"):
                return feature in takes or (has(rule, "compile") and "plan rows" in takes)
            return feature in takes or _group(feature) in takes

        return [feature for feature in self.rules.beyond_paper() if not is_taken(feature)]

    @cached_property
    def fingerprint(self) -> str:
        """A hash that changes whenever anything that affects a plan does."""
        schedule, rules = self.schedule, self.rules
        codes = np.array(schedule.airports, dtype=object)
        content = [
            schedule.names,
            codes[schedule.origin].tolist(),
            codes[schedule.destination].tolist(),
            [times.tolist() for times in (schedule.departure, schedule.duration, schedule.legs)],
            [sorted(rules.bases), rules.period, rules.deadheads],
            # Only settings that differ from the defaults, so that a new setting changes no hash.
            {
                _hashed_key(key): float(value) if isinstance(value, Real) else value
                for key, value in rules.changed_keys().items()
            },
            {rule.name: option_values(rule) for rule in rules.custom},
        ]
        # No basic rule reads these, so a problem under those alone keeps its hash without them.
        if self.beyond(None) or any(has(rule, "compile") for rule in rules.custom):
            tails = schedule.aircraft if any(schedule.aircraft) else ()
            cover = schedule.cover if rules.partial_cover else ()
            content.append([rules.regulation, dict(rules.zones), tails, cover])
        if self.locked:
            content.append(sorted(map(repr, self.locked)))
        text = json.dumps(content, sort_keys=True, default=_stable)
        return hashlib.sha256(text.encode()).hexdigest()

    def to_frame(self, library: Library | None = None, *, start: date | str | None = None) -> Any:
        """A row a flight, with the clean schedule's columns and UTC timestamps.

        Args:
            library: "pandas", "polars" or "pyarrow". By default pandas, or Polars without it.
            start: For a schedule that repeats or has no dates, the day on which its minute 0 falls.
                By default that is Monday 1 January 2001.
        """
        return self.schedule.to_frame(library, start=start)

    def __repr__(self) -> str:
        size = f"{self.size:,} flights between {len(self.schedule.airports):,} airports"
        locks = f", with {len(self.locked):,} locked rotations" if self.locked else ""
        return f"<CrewProblem of {size}, based at {shorten(self.rules.bases)}{locks}>"


def _with_codes(rules: Rules, codes: Collection[str]) -> Rules:
    """The rules, with their airports in the schedule's own case."""
    written: dict[str, str] = {}
    for name in rules.airports:
        if (other := written.setdefault(spelt_as(name, codes), name)) != name:
            raise InputError(
                f"The rules have both [airports.{other}] and [airports.{name}]. Merge the two."
            )
    if written.keys() == rules.airports.keys():
        return rules
    return evolve(rules, airports={code: rules.airports[name] for code, name in written.items()})


def _group(feature: str) -> str:
    if feature == LOCKS:
        return LOCKS
    if feature == NO_CREW_NEEDED:
        return "cover"
    of_staffing = feature == "cost.staffing" or feature.startswith("staffing.")
    return "staffing" if of_staffing else "rotation rules"


def _hashed_key(key: str) -> str:
    table, _, rest = key.partition(".")
    return f"{TABLES[table].__name__}.{rest}" if table in TABLES else key


def _stable(value: object) -> object:
    return sorted(map(repr, value)) if isinstance(value, set | frozenset) else repr(value)
