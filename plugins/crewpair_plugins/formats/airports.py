"""Stage 3: each row's route, as airport codes, and the distance between its airports."""

import math
import re
from unicodedata import normalize

import numpy as np
from attrs import frozen
from numpy.typing import NDArray

from crewpair.crew import ReadOptions, known_airport
from crewpair_plugins.formats.sources.table import Column, Table
from crewpair_plugins.formats.units import Integers

# An empty cell, a placeholder, or a spreadsheet's error such as #N/A.
NO_CODE = re.compile(r"[-?]*|N/A|#[A-Z/0]+[!?]?")
NAME_AND_CODE = re.compile(r".*\(([A-Z]{3,4})\)")

EARTH_RADIUS_KM = 6371
# From gate to gate, the records that jet streams have set stay below this.
FASTEST_KM_A_MINUTE = 19
# Below this share of known codes, the known ones are likely made up too, and match by chance.
LEAST_KNOWN = 0.75


@frozen
class Routes:
    """Each row's origin and destination, as positions in `codes`."""

    codes: list[str]
    origin: Integers
    destination: Integers


def read_routes(table: Table, options: ReadOptions) -> Routes:
    """Codes are put in capitals, but a base that the rules and the file spell alike stays so."""
    ends = table.fields["origin"], table.fields["destination"]
    written = {value for column in ends for value in column.values}
    kept = {base.upper(): base for base in options.bases if base in written}
    plain = {value: normalize("NFKC", value).strip(" .,;").upper() for value in written}
    if not kept and all(map(NAME_AND_CODE.fullmatch, plain.values())):
        plain = {value: NAME_AND_CODE.sub(r"\1", code) for value, code in plain.items()}
    spelling = {value: kept.get(code, code) for value, code in plain.items()}
    codes = sorted(set(spelling.values()))
    positions = {code: position for position, code in enumerate(codes)}

    def position(value: str) -> int:
        if NO_CODE.fullmatch(plain[value]) or not plain[value].isprintable():
            raise ValueError("is not an airport. Write its code")
        return positions[spelling[value]]

    def parse(column: Column) -> Integers:
        return column.parse(position, table.faults).clip(0)

    return Routes(codes, *map(parse, ends))


def distance_km(one: str, other: str) -> float | None:
    """The great-circle distance, if both airports are known."""
    start, end = known_airport(one), known_airport(other)
    if not start or not end:
        return None
    north, other_north = math.radians(start["lat"]), math.radians(end["lat"])
    east = math.radians(start["lon"] - end["lon"])
    cosine = math.sin(north) * math.sin(other_north)
    cosine += math.cos(north) * math.cos(other_north) * math.cos(east)
    return EARTH_RADIUS_KM * math.acos(min(max(cosine, -1), 1))


def are_real(routes: Routes) -> bool:
    """Whether the codes stand for the airports that IATA or ICAO gave them to."""
    known = sum(bool(known_airport(code)) for code in routes.codes)
    return known >= LEAST_KNOWN * len(routes.codes)


def row_distances(routes: Routes) -> NDArray[np.float64]:
    """Each row's kilometres, or NaN where they are unknown."""
    codes, count = routes.codes, len(routes.codes)
    if not are_real(routes):
        return np.full(len(routes.origin), np.nan)
    pairs, pair = np.unique(routes.origin * count + routes.destination, return_inverse=True)
    lengths = [distance_km(codes[each // count], codes[each % count]) for each in pairs.tolist()]
    return np.array(lengths, np.float64)[pair]
