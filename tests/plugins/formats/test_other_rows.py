"""Rows between the flights that are no flights."""

import pytest

from support.schedule_files import CLEAN, read, refusal, said, times

HEADER = "#leg_nb , airport_dep , date_dep , hour_dep , airport_arr , date_arr , hour_arr\n"
MONDAY = "L1 , OSL , 2027-06-07 , 08:00 , CPH , 2027-06-07 , 09:10\n"
TUESDAY = "L2 , CPH , 2027-06-08 , 10:00 , OSL , 2027-06-08 , 11:05\n"
BOTH = [("2027-06-07 08:00", 70), ("2027-06-08 10:00", 65)]


@pytest.mark.parametrize(
    "between",
    [
        HEADER,
        HEADER.upper(),
        HEADER.replace(" ", ""),
        HEADER.removeprefix("#"),
        HEADER.replace("\n", " , ,\n"),
        "--- , --- , --- , --- , --- , --- , ---\n",
        "# Checked by Ann, Bo, Cy, Dee, Eve, Flo, Gus, Hal and Ian\n",
        "Total,,,,,,,,1\n",
    ],
)
def test_a_row_with_no_flight_is_skipped_and_listed(tmp_path, between):
    reading = read(tmp_path, HEADER + MONDAY + between + TUESDAY)
    assert times(reading) == BOTH
    assert "Skipped, as holding no flight: row 3 (" in said(reading)


@pytest.mark.parametrize("ends", ["airport_arr , {} , airport_dep", "To , {} , From"])
def test_a_header_with_other_columns_is_a_fault(tmp_path, ends):
    other = f"#leg_nb , {ends.format('date_dep , hour_dep')} , date_arr , hour_arr\n"
    assert ", row 3: " in refusal(tmp_path, HEADER + MONDAY + other + TUESDAY)


def test_a_repeated_header_does_not_hide_what_a_column_holds(tmp_path):
    header = "Flight,Origin,Destination,Dep,STD,STA\n"
    days = "L1,OSL,CPH,2027-06-07,08:00,09:10\n", "L2,CPH,OSL,2027-06-08,10:00,11:05\n"
    assert times(read(tmp_path, "".join(header + day for day in days))) == BOTH


def test_a_flight_may_be_named_like_a_remark(tmp_path):
    flight = "#12,OSL,CPH,2027-06-07T08:00,2027-06-07T09:10\n"
    assert read(tmp_path, CLEAN + flight).schedule.names == ("#12",)
    assert ", row 3: departure is empty" in refusal(tmp_path, CLEAN + flight + "#13,CPH,OSL,,\n")
