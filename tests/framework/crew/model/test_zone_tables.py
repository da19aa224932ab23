"""The sources of zones and of airports."""

import pickle
import zoneinfo
from datetime import datetime, timedelta
from importlib import resources

import airportsdata
import pytest

from crewpair.crew import known_airport
from crewpair.crew.model.zone_tables import load_zone

JANUARY = datetime(2027, 1, 15)


@pytest.fixture
def system_tables(tmp_path):
    """A system whose tables give Oslo the clocks of Tokyo."""
    (tmp_path / "Europe").mkdir()
    tokyo = resources.files("tzdata").joinpath("zoneinfo/Asia/Tokyo").read_bytes()
    (tmp_path / "Europe/Oslo").write_bytes(tokyo)
    for folders in ([tmp_path], None):
        zoneinfo.reset_tzpath(folders)
        zoneinfo.ZoneInfo.clear_cache()
        load_zone.cache_clear()
        if folders:
            yield tmp_path


@pytest.mark.parametrize(("version", "hours"), [("# version 2001a", 1), ("", 1), ("2999a", 9)])
def test_the_newer_tables_are_used(system_tables, version, hours):
    (system_tables / "tzdata.zi").write_text(version)
    assert load_zone("Europe/Oslo").utcoffset(JANUARY) == timedelta(hours=hours)


def test_a_packaged_zone_can_be_sent_to_a_worker(system_tables):
    zone = pickle.loads(pickle.dumps(load_zone("Europe/Oslo")))
    assert (str(zone), zone.utcoffset(JANUARY)) == ("Europe/Oslo", timedelta(hours=1))


def test_airports_are_those_that_airportsdata_loads():
    expected = airportsdata.load("IATA")
    assert {code: known_airport(code) for code in expected} == expected
    assert known_airport("engm") == expected["OSL"]
    assert known_airport("QQQQ") == {}
