"""A plan's page, in a real browser."""

import base64
import re
from datetime import UTC, datetime
from itertools import pairwise

import pytest
from attrs import evolve, frozen
from selenium.webdriver import Keys

from crewpair import Progress, Result, solve
from crewpair.crew import (
    Airport,
    Costs,
    Credit,
    CrewProblem,
    DutyRules,
    Fdp,
    Flight,
    Leg,
    Limits,
    Plan,
    Reason,
    Rotation,
    Rules,
    Schedule,
    Staffing,
    evaluate_plan,
)
from crewpair_plugins.report import HtmlReporter
from support.picking import Numbers, picking_registry
from support.toy import toy_problem

MARKUP = '</script><img src="x.png" onerror="document.title=1">&amp;{{7*7}}<!--'
NEW_YEAR = int(datetime(2027, 1, 1, tzinfo=UTC).timestamp()) // 60
FLIGHTS = [
    Flight("1", "H", "A", 480, 600),
    Flight("10", "A", "B", 660, 780),
    Flight("11", "B", "H", 1920, 2040),
    Flight("20", "K", "B", 600, 720),
    Flight("21", "B", "H", 900, 960),
    Flight("22", "H", "K", 1020, 1080),
    Flight("30", "H", "K", 300, 360),
    Flight("99", "Z", "H", 100, 200),
]
ROTATIONS = [
    Rotation("H", [Leg("1"), Leg("10"), Leg("11")]),
    Rotation("K", [Leg("20"), Leg("21"), Leg("22")]),
    Rotation("H", [Leg("30"), Leg("20", deadhead=True), Leg("21", deadhead=True)]),
]
RULES = Rules(
    ["H", "K"], deadheads=True, limits=Limits(min_rest=600), cost=Costs(layover=50, deadhead=7.25)
)


def html(flights=FLIGHTS, rules=RULES, rotations=ROTATIONS, reasons=None, title="t", **run):
    schedule = flights if isinstance(flights, Schedule) else Schedule.from_flights(flights)
    problem, plan = CrewProblem(schedule, rules), Plan(rotations, reasons or {})
    result = Result(problem, plan, evaluate_plan(problem, plan), run.pop("solver", "s"), **run)
    return HtmlReporter().result_page(result, title)


def spans(page, selector, minutes):
    """Where each element is drawn on its track, in minutes."""
    edges = page.each(
        selector,
        "[e, e.closest('.track')].map(x => x.getBoundingClientRect()).flatMap(r => [r.x, r.right])",
    )
    scaled = [[(x - left) / (right - left) * minutes for x in own] for *own, left, right in edges]
    return [pytest.approx(each, abs=3) for each in sorted(scaled)]


def test_the_verdict_comes_first_with_the_parts_of_the_cost(view):
    page = view(html(lower_bound=1500))
    assert page.each("section", "e.id") == [
        *("verdict", "rotations", "scorecard", "measures", "uncovered", "trips", "story")
    ]
    assert "it leaves 1 flight uncovered" in page.texts(".status")[0]
    # The rotations wait 1,200, 240 and 600 minutes.
    assert page.texts(".cards .value") == ["7 of 8", "2,104.5", "1,500", "28.72%"]
    assert [row[:4] for row in page.rows("#terms")] == [
        ["Minutes away and not operating", "2,040", "1", "2,040.00"],
        ["Rests", "1", "50", "50.00"],
        ["Deadhead legs", "2", "7.25", "14.50"],
    ]
    assert page.rows("#bases") == [
        ["H", *"242331", "7h00", "8h30", "21.43%", "18h00", "37h00", "1,864.50"],
        ["K", *"130110", "4h00", "4h00", "0.00%", "8h00", "8h00", "240.00"],
    ]
    assert [row[:2] for row in page.rows("#lengths")] == [["1 day", "2"], ["2 days", "1"]]
    assert page.texts("#hotels li") == ["B 1"]
    assert page.rows(".crews") == [["H", "2", "1"], ["K", "1", "0"]]
    assert page.texts(".crews tfoot td") == ["All", "3", "1"]
    [[count, cause, _]] = page.rows("#causes")
    assert (count, cause.split(",")[0]) == ("1", "No crew can reach it")
    [[flight, *_, proof, reason]] = page.rows("#uncovered-flights")
    assert (flight, proof, reason.split(":")[0]) == ("99", "proved", "No crew can reach it")


def test_duties_rests_and_deadheads_are_in_place_and_differ_in_more_than_colour(view):
    page = view(html())
    assert page.each(".sheet h3", "e.firstChild.textContent.trim()") == ["H", "K"]
    assert spans(page, "[data-number='1'] .duty", 2880) == [[480, 780], [1920, 2040]]
    assert spans(page, ".rotation .rest", 2880) == [[780, 1920]]
    assert spans(page, ".rotation .deadhead", 2880) == [[600, 720], [900, 960]]
    patterns = page.each(
        ".key :is(.flight, .deadhead, .rest)",
        "getComputedStyle(e).backgroundImage + getComputedStyle(e, '::after').borderTopStyle",
    )
    assert len({re.sub(r"rgba?\(.*?\)", "", pattern) for pattern in patterns}) == 3


def test_pointing_at_a_leg_shows_its_rotation(view):
    dated = evolve(
        schedule := Schedule.from_flights(FLIGHTS),
        departure=schedule.departure + NEW_YEAR,
        has_dates=True,
    )
    page = view(html(dated))
    page.point_at("[data-number='1'] [data-leg='1']")
    assert page.texts("#tip p") == ["3 legs, 26h00 away, credit 6h00, cost 1,250"]
    assert page.texts(".legs th") == [
        "Duty 1: 5h00 long, FDP 5h00, 4h00 flying, credit 4h00",
        "Duty 2: 2h00 long, FDP 2h00, 2h00 flying, credit 2h00",
    ]
    assert page.texts("#tip .pointed td") == [
        *("10", "A → B", "Fri 1 Jan 11:00", "Fri 1 Jan 13:00", "rest 19h00")
    ]
    page.point_at("h1")
    assert page.texts("#tip") == []


@frozen
class Toll:
    """A price for each rotation."""

    name = "toll"
    each: int = 9

    def judge(self, rotation):
        return None

    def price(self, rotation):
        return self.each


def airline_page():
    flights = [
        Flight("1", "H", "A", 480, 600, aircraft="N1"),
        Flight("2", "A", "B", 660, 780, aircraft=MARKUP, cover="optional"),
        Flight("bus", "B", "H", 1920, 2040, cover="ride"),
    ]
    rules = Rules(
        ["H"],
        deadheads=True,
        regulation="far117",
        zones=dict.fromkeys("HAB", "-02:00"),
        duty=DutyRules(briefing=60, debriefing=15),
        fdp=Fdp(table={"05:00": [780, 750]}),
        limits=Limits(max_days=2, rest_at_base=False),
        credit=Credit(duty_guarantee=180),
        cost=Costs(waiting=0, credit=1, aircraft_change=10, ticket=25, staffing=0.5),
        airports={code: Airport(longitude=0, layover=70) for code in "HAB"},
        staffing={MARKUP: Staffing(bases=["H"], min_credit=60, max_credit=400)},
        custom=[Toll()],
    )
    return html(flights, rules, [Rotation("H", [Leg("1"), Leg("2"), Leg("bus", deadhead=True)])])


def test_an_airlines_rules_prices_and_staffing_are_shown(view):
    page = view(airline_page())
    assert page.texts(".cards .value")[:2] == ["1 of 1", "544"]
    assert [row[:4] for row in page.rows("#terms")] == [
        ["Credited minutes", "420", "1", "420"],
        ["Rests", "1", "by airport", "70"],
        ["Aircraft changes", "1", "10", "10"],
        ["Tickets", "1", "25", "25"],
        ["Credited minutes outside staffing", "20", "0.5", "10"],
        ["toll", "", "", "9"],
    ]
    assert page.rows("#staffing") == [[MARKUP, "H", "1h00", "7h00", "6h40", "0h20 above"]]
    rules = dict(page.rows("#rules"))
    assert "14 CFR Part 117" in rules["regulation"]
    assert rules["duty"] == "briefing 1h00, debriefing 0h15"
    assert rules["fdp"] == "table 05:00 13h00 / 12h30"
    assert rules["limits"] == "max_days 2, rest_at_base false"
    assert (rules["airports.B"], rules["rules.toll"]) == ("layover 70, longitude 0", "each 9")


def test_duties_run_from_report_to_release(view):
    page = view(airline_page())
    assert spans(page, ".rotation .duty", 2880) == [[420, 795], [1860, 2055]]
    assert spans(page, ".rotation .rest", 2880) == [[795, 1860]]
    assert page.texts(".rotation :is(.optional, .ride) i") == ["2", "bus"]
    page.point_at("[data-leg='0']")
    assert page.texts("#tip p") == ["3 legs, 27h15 away, credit 7h00, cost 534"]
    assert page.texts(".legs th") == [
        "Duty 1: 6h15 long, FDP 6h00, 4h00 flying, credit 4h00",
        "Duty 2: 3h15 long, no FDP, 0h00 flying, credit 3h00",
    ]
    assert page.texts(".edges")[0] == "Report Day 1 07:00 (05:00 base time), release Day 1 13:15"
    assert page.texts("#tip .pointed td")[1::4] == ["N1", "wait 1h00, change aircraft"]
    assert {MARKUP, "rest 17h45", "bus (deadhead, ride only)"} <= set(page.texts("#tip td"))


def test_a_duty_shows_its_margin_to_each_limit(view):
    page = view(airline_page())
    page.point_at("[data-leg='1']")
    assert page.rows(".margins") == [
        ["Duty 1", "Has", "Limit", "Margin"],
        ["FDP, the table", "6h00", "≤ 12h30", "6h30"],
        ["Flying, Table A", "4h00", "≤ 9h00", "5h00"],
        ["FDP, Table B", "6h00", "≤ 12h00", "6h00"],
        ["Rest, § 117.25", "17h45", "≥ 10h00", "7h45"],
        ["Longitude from base, § 117.3", "0°", "≤ 60°", "60°"],
        ["Rotation", "Has", "Limit", "Margin"],
        ["max_days", "2", "≤ 2", "0"],
        ["Nights in a row, § 117.27", "1", "≤ 3", "2"],
        ["Hours of FDP, § 117.23", "6h00", "≤ 60h00", "54h00"],
        ["Hours away, § 117.25", "27h15", "≤ 138h00", "110h45"],
    ]
    page.point_at("[data-leg='2']")
    assert page.texts(".margins th")[0] == "Duty 2"
    page.find(".rotation").send_keys(Keys.ARROW_LEFT)
    assert page.texts(".margins th")[0] == "Duty 1"


def test_base_time_moves_the_axis_and_follows_a_change_of_the_clocks(view):
    # New York's clocks go forward at 07:00 UTC on Sunday 14 March 2027.
    saturday = NEW_YEAR + 71 * 1440
    flights = [
        Flight("1", "JFK", "BOS", saturday + 720, saturday + 780),
        Flight("2", "BOS", "JFK", saturday + 7920, saturday + 7980),
    ]
    schedule = Schedule.from_flights(flights, has_dates=True)
    page = view(html(schedule, Rules(["JFK"]), [Rotation("JFK", [Leg("1"), Leg("2")])]))

    def midnights():
        places = page.each(".axis span", "[e.textContent, parseFloat(e.style.left)]")
        return [(day, round(left / 100 * 6 * 24, 1)) for day, left in places if ":" not in day][:3]

    assert midnights() == [("Sat 13 Mar", 0), ("Sun 14 Mar", 24), ("Mon 15 Mar", 48)]
    page.find("#clock").send_keys("b")
    assert midnights() == [("Sat 13 Mar", 5), ("Sun 14 Mar", 29), ("Mon 15 Mar", 52)]
    page.point_at("[data-leg='1']")
    times = ["Sat 13 Mar 07:00", "Sat 13 Mar 08:00", "Thu 18 Mar 08:00", "Thu 18 Mar 09:00"]
    assert [time for row in page.rows(".legs")[1:] for time in row[2:4]] == times
    page.find("#listing summary").click()
    assert page.rows("#listing")[0][2:4] == times[::3]


def test_there_is_no_base_time_without_zones(view):
    assert view(html()).texts("#clock") == []


def test_a_report_before_the_week_starts_is_drawn_on_sunday(view):
    flights = [Flight("loop", "H", "H", 30, 300)]
    rules = Rules(["H"], 10080, duty=DutyRules(briefing=90))
    page = view(html(flights, rules, [Rotation("H", [Leg("loop")])]))
    assert spans(page, ".rotation .duty", 10080) == [[0, 300], [10020, 10080]]
    page.point_at("[data-leg='0']")
    assert page.texts(".edges") == ["Report Sun 23:00, release Mon 05:00"]


def test_search_finds_flights_airports_rotations_and_uncovered_flights(view):
    page = view(html())
    assert (page.search("1"), page.texts(".match i")) == ([1], ["1"])
    assert (page.search("20"), page.texts("#found")) == ([2, 3], ["“20”: 2 legs in 2 rotations"])
    assert (page.search("a"), page.rows("#uncovered-flights")) == ([1], [])
    assert page.search("#2") == [2]
    assert (page.search("z"), page.texts("#found")) == ([], ["“z”: 1 uncovered flight"])
    assert (page.search("?"), page.texts("#found")) == ([], ["“?”: no such flight or airport"])
    assert page.search(" ") == [1, 2, 3]


def test_a_weekly_rotation_wraps_round_to_monday(view):
    flights = [Flight("out", "H", "A", 9900, 10200), Flight("back", "A", "H", 600, 900)]
    page = view(html(flights, Rules(["H"], 10080), [Rotation("H", [Leg("out"), Leg("back")])]))
    assert spans(page, ".rotation .flight", 10080) == [[0, 120], [600, 900], [9900, 10080]]
    assert len(page.texts(".lane")) == 1
    page.point_at("[data-leg='1']")
    assert page.texts("#tip .pointed td")[2:4] == ["next Mon 10:00", "next Mon 15:00"]
    assert page.texts(".axis span") == ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    page.find("#zoom").send_keys("4")
    assert page.texts(".axis span")[:3] == ["Mon 00:00", "Mon 06:00", "Mon 12:00"]
    assert page.each("#gantt", "Math.round(e.scrollWidth / e.clientWidth)") == [4]


def test_markup_in_any_name_stays_text(view):
    base, away, name = (f"{start}{MARKUP}" for start in "BAF")
    flights = [
        Flight(name, base, away, 0, 60),
        Flight("back", away, base, 90, 150),
        Flight(MARKUP, base, away, 10, 70),
    ]
    page = view(
        html(
            flights,
            Rules([base]),
            [Rotation(base, [Leg(name), Leg("back")])],
            {MARKUP: Reason(MARKUP)},
            title=MARKUP,
            solver=MARKUP,
            notes=(MARKUP,),
            stats={MARKUP: 1},
        )
    )
    assert page.search(name) == [1]
    page.point_at("[data-leg='0']")
    assert page.texts("#tip .pointed td")[:2] == [name, f"{base} → {away}"]
    assert page.search("</script>") == [1]
    assert page.rows("#uncovered-flights")[0][::6] == [MARKUP, MARKUP]
    assert page.browser.title == f"{MARKUP} · crewpair"
    assert page.browser.find_elements("css selector", "img") == []


def test_an_illegal_plan_has_no_bound_and_links_to_what_it_breaks(view):
    rules = evolve(RULES, limits=Limits(max_time_away=1000))
    page = view(html(rules=rules, rotations=[*ROTATIONS, Rotation("H", [Leg("x")])], lower_bound=1))
    assert page.texts(".status strong") + page.texts("#bound .value") == ["✕ Illegal.", "none"]
    assert [row[0] for row in page.rows("#broken")] == ["Rotation 1", "Rotation 4"]
    page.point_at("[data-number='1'] [data-leg='0']")
    assert page.texts(".margins .broken td") == ["max_time_away", "26h00", "≤ 16h40", "✕ −9h20"]
    assert page.texts("#undrawn")[0].endswith("#4.")
    page.find("#broken a").click()
    assert page.each(".rotation", "[e.dataset.number, e.matches('.broken')]") == [["1", True]]


@pytest.mark.parametrize("flights", [FLIGHTS, []])
def test_a_plan_with_no_rotations_has_a_page(view, flights):
    page = view(html(flights, rotations=[]))
    assert page.texts("#gantt") == ["There is no rotation to draw."]
    assert len(page.rows("#uncovered-flights")) == len(flights)


def test_a_long_plan_is_drawn_whole_without_overlaps_and_prints_unclipped(view):
    starts = range(0, 30 * 1440, 60)
    flights = [Flight(f"{at}", "H", "H", at, at + 100 + at * 7 % 900) for at in starts]
    page = view(html(flights, Rules(["H"]), [Rotation("H", [Leg(f"{at}")]) for at in starts]))
    assert len(page.texts(".sheet")) == 5
    assert page.search(" ") == list(range(1, 721))
    lanes = page.each(
        ".track",
        "[...e.querySelectorAll('div')].map(r => [r.style.left, r.style.width].map(parseFloat))",
    )
    for lane in map(sorted, lanes):
        assert all(left + width < after for (left, width), (after, _) in pairwise(lane))
    assert len(lanes) < 720 / 5
    # Distant bars are drawn when they are found, scrolled to, or printed.
    assert 0 < len(page.browser.find_elements("css selector", ".rotation .flight")) < 720
    assert (page.search("43140"), page.texts(".match i")) == ([720], ["43140"])
    page.search(" ")
    # The chart scrolls within one screen; on paper it must run on.
    pdf = base64.b64decode(page.browser.execute_cdp_cmd("Page.printToPDF", {})["data"])
    assert len(re.findall(rb"/Type /Page\b", pdf)) >= len(lanes) * 21 / 1056 + 1
    assert page.browser.find_elements("css selector", "noscript") == []


def test_the_story_of_a_run_has_its_cost_bound_and_gap(view):
    history = Progress(1, "", 3000, 1000), Progress(2, "", 2104.5, 1500), Progress(3, "", 2104.5)
    page = view(html(history=history, seconds=3))
    assert page.texts("figure h3") == ["Cost and bound over time", "Gap over time"]
    assert {"cost", "lower bound", "2,000"} <= set(page.texts("svg text"))


def test_the_story_of_potts_has_the_papers_pictures_and_the_reduction(view):
    result = solve(toy_problem(max_legs=5), "potts", trace=True)
    page = view(HtmlReporter().result_page(result, "toy"))
    assert page.texts(".status strong") + page.texts("#cost .value") == ["✓ Optimal.", "5,280"]
    assert page.texts("figure h3")[-2:] == [
        "Neurons as the temperature falls",
        "Leg counts as the temperature falls",
    ]
    assert "the limit, 5 legs" in page.texts("svg text")
    assert [row[1] for row in page.rows("#reduction")[:3]] == ["11", "5", "4"]


@pytest.mark.parametrize(
    "trace",
    [
        {"temperature": "hot"},
        {"temperature": [2, 0], "neurons": [[0, 1]]},
        {"temperature": [2, 1], "neurons": [[0, 1], [1]], "legs": [[1, 2, 3]]},
    ],
)
def test_a_trace_of_another_shape_is_not_drawn(trace):
    assert "<figure>" not in html(trace=trace)


def test_another_kind_of_problem_gets_the_verdict(view):
    result = solve(Numbers([9, 7, 1, 3]), "least", registry=picking_registry())
    page = view(HtmlReporter().result_page(result, "numbers"))
    assert page.texts(".cards .value") == ["4", "4", "0%"]
    assert page.rows("#terms") == [["largest", "3"]]
