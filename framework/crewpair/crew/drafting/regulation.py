"""The regulation that an airline is likely to fly under."""

from collections.abc import Iterable

from crewpair.crew.model.clocks import Clocks, known_airport
from crewpair.crew.model.rulebook import Rules

# ISO country codes: the United States and its territories, and the members of EASA.
FAR117_COUNTRIES = {"US", "PR", "VI", "GU", "AS", "MP"}
EASA_COUNTRIES = {
    *("AT", "BE", "BG", "CH", "CY", "CZ", "DE", "DK", "EE", "ES", "FI", "FR", "GR", "HR", "HU"),
    *("IE", "IS", "IT", "LI", "LT", "LU", "LV", "MT", "NL", "NO", "PL", "PT", "RO", "SE", "SI"),
    "SK",
}


def likely_regulation(base: str) -> tuple[str, str]:
    """A regulation for an airline with this main base, and the reason."""
    country = known_airport(base).get("country")
    if country in FAR117_COUNTRIES:
        return "far117", f"{base} is in the United States"
    if country in EASA_COUNTRIES:
        return "easa", f"{base} is in a member state of EASA"
    # Of the two, it lets a crew go further from home.
    return "far117", f"a stand-in, as the regulation at {base} is not built in"


def missing_places(airports: Iterable[str], regulation: object, given: Rules) -> dict[str, object]:
    """The keys that a regulation needs for airports that are unknown, each with an example."""
    clocks = Clocks(given.zones)
    placed = {code.upper() for code in given.airport_values("longitude")}
    missing: dict[str, object] = {}
    for code in airports:
        if not clocks.find_zone(code):
            missing[f'zones."{code}"'] = "Europe/Oslo"
        if regulation == "far117" and code.upper() not in placed and not known_airport(code):
            missing[f'airports."{code}".longitude'] = 11.1
    return missing
