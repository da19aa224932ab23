"""The fields of a schedule, and the headers that name them."""

from collections.abc import Callable, Sequence

from crewpair.crew import ReadOptions
from crewpair_plugins.formats.headers.vocabulary import meaning, squashed
from crewpair_plugins.formats.units import WEEKDAYS

# The words that name each field, best first.
NAMES = {
    "flight": "flight, flight number, carrier flight number, flight id, leg number, leg id, "
    "flight leg, flight leg id, leg, id, number",
    "carrier": "carrier",
    "origin": "origin, origin place, dep place, from place, from, dep sta, start place, "
    "origin place id, origin id, dep place id, origin city, dep city, from city, "
    "dep origin, origin dep place, flight origin, flight dep place, route origin, route from",
    "destination": "destination, destination place, arr place, to place, to, arr sta, end place, "
    "destination place id, destination id, arr place id, destination city, arr city, to city, "
    "arr destination, destination arr place, flight destination, flight arr place, "
    "route destination, route to",
    "route": "route, origin destination, from to, dep arr, flight route, route id",
    "departure": "std, std time, dep time, dep date time, dep, start time, start, dep minutes, "
    "dep time minutes, flight dep time, flight dep, origin dep time, origin time, from time",
    "arrival": "sta, sta time, arr time, arr date time, arr, end time, end, arr minutes, "
    "arr time minutes, flight arr time, flight arr, destination arr time, destination time, "
    "to time",
    "date": "dep date, std date, flight date, date, leg date, day date, dep day date, "
    "flight dep date",
    "arrival_date": "arr date, sta date, arr day date, flight arr date",
    "departure_day": "dep day shift, dep days shift, dep date shift",
    "arrival_day": "arr day shift, arr days shift, day shift, days shift, date shift, "
    "arr date shift",
    "departure_offset": "dep zone shift, dep time zone shift, origin zone shift, dep zone, "
    "dep time zone, origin zone, from zone, dep place zone, origin place zone",
    "arrival_offset": "arr zone shift, arr time zone shift, destination zone shift, arr zone, "
    "arr time zone, destination zone, to zone, arr place zone, destination place zone",
    "year": "year",
    "month": "month",
    "day": "day month, day, dep day, flight day",
    "days": "days, days week, day week, flight days, dep days, dep day week, dep days week, "
    "frequency, days frequency, week frequency, flight frequency",
    "valid_from": "valid from, valid from date, from date, valid start, valid start date, "
    "start date, valid date, valid, days valid start date",
    "valid_to": "valid to, valid to date, to date, valid end, valid end date, end date, "
    "days valid end date",
    "elapsed": "elapsed time, elapsed, elapsed minutes, elapsed time minutes, flight elapsed, "
    "flight elapsed minutes, flight time, flight time minutes, flight minutes, "
    "flight elapsed time",
}
PLACES = {
    frozenset(words.split()): (field, rank)
    for field, names in NAMES.items()
    for rank, words in enumerate(names.split(", "))
}
# Words that leave a header's field as it is, but make it a better or worse choice.
PENALTIES = {"scheduled": -4, "estimated": 4, "actual": 8, "code": -1, "icao": 1, "name": 2}
QUALIFIERS = frozenset({*PENALTIES, "utc", "local", "operating", "marketing", "hour", "seconds"})
# A city may have several airports, and a frequency may be a count of flights.
LAST_RESORTS = {"city": 3, "frequency": 3}
REQUIRED = ("origin", "destination", "departure", "arrival")
CLEAN_HEADER = ("flight", *REQUIRED)
# Found by `candidates`, unless --column names them.
OPTIONAL = ("aircraft", "cover")
# Found beside the hours, by `companions`.
MINUTES = {"departure": "departure_minute", "arrival": "arrival_minute"}
OFFSETS = ("departure_offset", "arrival_offset")
FIELDS = (*NAMES, *MINUTES.values(), *WEEKDAYS, *OPTIONAL)
ANY_WILL_DO = ("flight", "carrier", "elapsed", "route", *OFFSETS)
CALENDAR = ("date", "day", "days", "valid_from", "valid_to", *WEEKDAYS)


def header_scorer(options: ReadOptions) -> Callable[[Sequence[str]], int]:
    chosen = {squashed(header) for header in options.columns.values() if header}

    def score(cells: Sequence[str]) -> int:
        named = {cell for cell in cells if cell and meaning(cell) - QUALIFIERS in PLACES}
        return len(named | {cell for cell in cells if chosen and squashed(cell) in chosen})

    return score
