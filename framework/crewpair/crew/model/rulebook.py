"""Everything that a plan is judged by. Durations are minutes; limits are inclusive."""

from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property, reduce
from typing import Any, TypeVar

from attrs import evolve, field, fields_dict, frozen

from crewpair.core.durations import plain_value, time_of_day
from crewpair.core.errors import InputError, blame, check_dictionary, suggest
from crewpair.core.registry import Registry
from crewpair.core.views import Shown
from crewpair.crew.model import settings
from crewpair.crew.model.consistency import ContradictionError, empty_ranges, staffing_faults
from crewpair.crew.model.credit import Credit
from crewpair.crew.model.flight import checked_code
from crewpair.crew.model.house import HouseRule, house_faults
from crewpair.crew.model.rule_protocol import CrewRule
from crewpair.crew.model.rule_tables import Airport, Costs, DutyRules, Fdp, Limits
from crewpair.crew.model.staffing import Staffing, StaffingLevel, credit_by_base, staffing_levels
from crewpair.crew.model.timeline import TimedRotation

Time = TypeVar("Time")

# The classes of the built-in rules. They read `Rules`, so `crew.rules` fills this in on import.
BUILT_IN: list[Any] = []
# Likewise, the classes of a house rule's ban, its price and its range.
HOUSE_PARTS: list[Any] = []
# The tables of rules.toml, and those that hold a table for each airport, range or rule.
TABLES = {"duty": DutyRules, "fdp": Fdp, "limits": Limits, "credit": Credit, "cost": Costs}
GROUPS = {"airports": Airport, "staffing": Staffing, "house": HouseRule}
# The paper's own keys, and those that change nothing unless some other key is set too. Any key
# that is not listed here is beyond the paper, so that a new one cannot be overlooked.
WITHIN_PAPER = {
    *("limits.min_connection", "limits.max_legs", "limits.max_time_away", "cost.waiting"),
    *("limits.min_rest", "credit.duty_guarantee", "credit.deadhead_share", "cost.deadhead"),
}
REGULATION, NO_CREW_NEEDED = "regulation.", "flights that need no crew"
LOCKS, HOUSE = "locks", "house."


def _distinct_codes(codes: Iterable[str]) -> tuple[str, ...]:
    listed = codes if isinstance(codes, Iterable) and not isinstance(codes, str) else [codes]
    return tuple(dict.fromkeys(checked_code(code, "A base") for code in listed))


def _flag(given: bool) -> bool:
    """Text such as "no" would count as true."""
    if not isinstance(value := plain_value(given), int | None):
        raise InputError(f"deadheads is {given!r}. Give True or False.")
    return value  # type: ignore[return-value]


def spelt_as(code: str, known: Collection[str]) -> str:
    """An airport's code as `known` has it, if they differ only in case or in spaces round it."""
    if code in known:
        return code
    folded = str(code).strip().casefold()
    return next((each for each in known if str(each).casefold() == folded), code)


def _rule_tuple(rules: Iterable[CrewRule]) -> tuple[CrewRule, ...]:
    listed: tuple[Any, ...] = tuple(rules)
    if any(isinstance(rule, str) for rule in listed):
        raise InputError(
            f"custom is {rules!r}. Give rule objects, or name a plugin's rule to read_problem: "
            '{"rules": {"NAME": {}}}.'
        )
    return listed


@frozen
class Rules(Shown):
    """Everything in rules.toml. Each of its tables may be given as a dictionary too.

    Attributes:
        bases: The codes of the airports where rotations start and end.
        period: The minutes after which the schedule repeats, or None if it does not. A timedelta or
            "168h" is taken too.
        deadheads: Whether a crew may ride as passengers.
        limits: The limits on connections, duties, rests and rotations.
        credit: What a rotation is paid for.
        cost: The prices.
        custom: Rules and costs from plugins, or of your own.
        zones: Time zones by airport, such as "Europe/Oslo".
        regulation: A name, such as "far117" or "easa".
        duty: Briefings, and the end of a day.
        fdp: The airline's own limit on flight duty periods.
        airports: Airports' own figures, by code.
        staffing: Ranges for the bases' credit, by name.
        house: The airline's own rules, by name.
        regulator: Not in the file: the regulation's class, if it is not an installed one.
        partial_cover: Not in the file: a problem sets it if some of its flights need no crew.
        has_locks: Not in the file: a problem sets it if it has locked rotations.
    """

    bases: tuple[str, ...] = field(converter=_distinct_codes)
    period: int | None = settings.minutes(least=1)
    deadheads: bool = field(default=False, converter=_flag)
    limits: Limits = settings.table(Limits)
    credit: Credit = settings.table(Credit)
    cost: Costs = settings.table(Costs)
    custom: tuple[CrewRule, ...] = field(default=(), converter=_rule_tuple)
    zones: Mapping[str, str] = field(factory=dict, hash=False)
    regulation: str | None = field(default=None, kw_only=True)
    duty: DutyRules = settings.table(DutyRules, kw_only=True)
    fdp: Fdp = settings.table(Fdp, kw_only=True)
    airports: Mapping[str, Airport] = settings.tables(Airport)
    staffing: Mapping[str, Staffing] = settings.tables(Staffing)
    house: Mapping[str, HouseRule] = settings.tables(HouseRule)
    regulator: Any = field(default=None, eq=False, repr=False, kw_only=True)
    partial_cover: bool = field(default=False, eq=False, repr=False, kw_only=True)
    has_locks: bool = field(default=False, eq=False, repr=False, kw_only=True)

    __repr__ = settings.short_repr

    def __attrs_post_init__(self) -> None:
        if not self.bases:
            raise InputError("bases is empty. Name at least one airport.")
        check_dictionary(self.zones or None, "zones", '{"OSL": "Europe/Oslo"}')
        if not isinstance(self.regulation, str | None):
            raise InputError(f'regulation is {self.regulation!r}. Give one name, such as "easa".')
        if self.regulation is None:
            object.__setattr__(self, "regulator", None)
        elif getattr(self.regulator, "name", None) != f"{REGULATION}{self.regulation}":
            object.__setattr__(self, "regulator", _installed_regulation(self.regulation))
        if self.staffing:
            ranges = {name: self._respelt(each, (name,)) for name, each in self.staffing.items()}
            object.__setattr__(self, "staffing", ranges)
        if self.house:
            house = {name: self._respelt(each, ()) for name, each in self.house.items()}
            object.__setattr__(self, "house", house)
        least = min([self.limits.min_connection, *self.airport_values("min_connection").values()])
        faults = [*empty_ranges(self.limits, least, self.min_rest)]
        faults += house_faults(self.house, self.bases, self.period)
        if faults := [*faults, *staffing_faults(self.staffing, self.bases, self.cost)]:
            raise ContradictionError(*faults)

    def _respelt(self, group: Any, otherwise: tuple[str, ...]) -> Any:
        written = group.bases or otherwise
        bases = tuple(spelt_as(code, self.bases) for code in written)
        return group if bases == written else evolve(group, bases=bases)

    @cached_property
    def in_force(self) -> tuple[CrewRule, ...]:
        """Every rule and cost that applies: the built-in ones, the regulation, the house rules,
        and then `custom`."""
        switched_on = [kind.from_rules(self) for kind in BUILT_IN]
        if self.regulator:
            with blame(f"regulation '{self.regulation}'"):
                switched_on.append(self.regulator.from_rules(self))
        switched_on += [part.of(*table) for table in self.house.items() for part in HOUSE_PARTS]
        return (*(rule for rule in switched_on if rule is not None), *self.custom)

    def changed_keys(self) -> dict[str, Any]:
        """The tables' keys that differ from their defaults, such as "limits.max_legs"."""
        tables = {name: getattr(self, name) for name in TABLES}
        for group in GROUPS:
            tables |= {f"{group}.{name}": table for name, table in getattr(self, group).items()}
        return {
            f"{name}.{key}": value
            for name, table in tables.items()
            for key, value in settings.changed(table).items()
        }

    def value(self, key: str) -> Any:
        """The value of a table's key.

        Args:
            key: Such as "limits.max_legs".
        """
        return reduce(getattr, key.split("."), self)

    @staticmethod
    def unit(key: str) -> str:
        """The kind of value that a key holds, such as "minutes" or "share".

        Args:
            key: One of `changed_keys`.
        """
        table = (TABLES | GROUPS)[key.partition(".")[0]]
        return str(fields_dict(table)[key.rpartition(".")[2]].metadata["unit"])

    def staffing_levels(self, rotations: Iterable[TimedRotation]) -> list[StaffingLevel]:
        """The rotations' credit for each staffing range, and then for each base that is in none.

        Args:
            rotations: Rotations with their times, as `lay_out` gives them.
        """
        earned = credit_by_base(self.credit, rotations)
        levels = staffing_levels(self.staffing, earned)
        grouped = {base for level in levels for base in level.bases}
        others = [base for base in dict.fromkeys([*self.bases, *earned]) if base not in grouped]
        return levels + [StaffingLevel(base, (base,), earned.get(base, 0.0)) for base in others]

    def airport_values(self, key: str) -> dict[str, Any]:
        """The airports that have their own value for a key, and those values.

        Args:
            key: Such as "layover".
        """
        values = {code: getattr(airport, key) for code, airport in self.airports.items()}
        return {code: value for code, value in values.items() if value is not None}

    @cached_property
    def min_rest(self) -> int | None:
        """The shortest gap, from release to report, that is a rest: a regulation has a default."""
        given = self.limits.min_rest
        return getattr(self.regulator, "min_rest", None) if given is None else given

    @cached_property
    def day_ends(self) -> int:
        """`duty.day_ends` in minutes after midnight."""
        return time_of_day(self.duty.day_ends)

    def min_connection(self, airport: str) -> int:
        """The fewest minutes between two legs at an airport.

        Args:
            airport: The airport's code.
        """
        return self._at(airport, "min_connection", self.limits.min_connection)

    def briefing(self, airport: str, deadhead: object = False) -> int:
        """Minutes from report to the departure of a duty's first leg.

        Args:
            airport: The airport's code.
            deadhead: Whether that leg is ridden.
        """
        usual = self._at(airport, "briefing", self.duty.briefing)
        if not deadhead:
            return usual
        general = self.duty.deadhead_briefing
        return self._at(airport, "deadhead_briefing", usual if general is None else general)

    def debriefing(self, airport: str) -> int:
        """Minutes from the arrival of a duty's last leg to its release.

        Args:
            airport: The airport's code.
        """
        return self._at(airport, "debriefing", self.duty.debriefing)

    def _at(self, airport: str, key: str, general: int) -> int:
        own = getattr(self.airports[airport], key) if airport in self.airports else None
        return general if own is None else own

    def gap(self, arrival: Any, departure: Time, airport: str | None = None) -> Time:
        """Minutes from an arrival to a departure.

        In a repeating schedule the crew takes the first departure that `min_connection` allows.

        Args:
            arrival: In the schedule's minutes: a number or an array.
            departure: Likewise.
            airport: Where the crew waits, if its own `min_connection` is to apply.
        """
        gap = departure - arrival
        if self.period is not None:
            least = self.min_connection(airport) if airport else self.limits.min_connection
            gap = (gap - least) % self.period + least
        return gap  # type: ignore[no-any-return]

    def beyond_paper(self) -> list[str]:
        """What these rules ask beyond the problem of Lagerholm, Peterson and Söderberg.

        Theirs repeats, has one base, limits legs and time away, and pays for waiting alone.
        """
        harmless = WITHIN_PAPER | ({"cost.layover"} if self.min_rest is None else set())
        present = {
            "a dated schedule": self.period is None,
            "several bases": len(self.bases) > 1,
            "deadheads": self.deadheads,
            NO_CREW_NEEDED: self.partial_cover,
            LOCKS: self.has_locks,
            f"{REGULATION}{self.regulation}": self.regulation is not None,
            **{
                key: key not in harmless for key in self.changed_keys() if not key.startswith(HOUSE)
            },
            **{f"{HOUSE}{name}": True for name in self.house},
            **{f"staffing.{name}": True for name in self.staffing},
            **{f"rules.{rule.name}": True for rule in self.custom},
        }
        return [feature for feature, applies in present.items() if applies]


def find_regulation(name: object, registry: Registry) -> type:
    """The class of a regulation: a rule that is registered as "regulation.NAME"."""
    known = {
        component.name.removeprefix(REGULATION): component.factory
        for component in registry.components("rule")
        if component.name.startswith(REGULATION)
    }
    if not isinstance(name, str) or name not in known:
        raise InputError(f"Unknown regulation {name!r}. {suggest(str(name), known)}")
    return known[name]


@cache
def _installed_regulation(name: str) -> type:
    return find_regulation(name, Registry.discover())
