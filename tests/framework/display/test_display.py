"""What a cell shows."""

import re
from html import unescape
from xml.etree import ElementTree

import crewpair
from crewpair import Flight
from support.sketches import plan, sketch

HOSTILE = "<img/src=x>&$1$"


def lines(shown):
    """Each row of each table. Parsing it as XML also shows that every tag is closed."""
    root = ElementTree.fromstring(shown._repr_html_())
    return [[cell.text or "" for cell in row] for row in root.iter("tr")]


def test_a_problem_shows_its_rules_and_its_flights_with_times(problem):
    shown = lines(problem)
    assert ["limits", "min_rest 10h00"] in shown
    assert ["out", "OSL", "BGO", "2027-05-04 18:00", "2027-05-04 19:00", "LN-A"] in shown
    week = sketch("out H A 1500 1560", rules={"period": 10080})
    assert ["out", "H", "A", "Tue 01:00", "Tue 02:00"] in lines(week)


def test_a_result_shows_its_verdict_rotations_and_uncovered_flights(result):
    shown = lines(result)
    assert shown[:3] == [["status", "partial"], ["uncovered", "1"], ["cost", "900"]]
    assert ["2", "OSL", "2027-05-04 17:30", "2027-05-04 21:00", "1", "150", "(out) late"] in shown
    assert shown[-1][:4] == ["lost", "OSL", "TOS", "2027-05-04 09:00"]


def test_users_text_stays_text(judged):
    flights = [Flight(HOSTILE, HOSTILE, HOSTILE, 0, 60), Flight("</td>\udc80", HOSTILE, "A", 0, 60)]
    problem = crewpair.read_problem(flights, bases=HOSTILE)
    result = judged(problem, f"{HOSTILE}: {HOSTILE}")
    illegal = crewpair.evaluate(problem, plan(f"A: {HOSTILE}"))
    measures = crewpair.measure_plan(problem, result)
    for each in (
        problem,
        problem.schedule,
        problem.rules,
        result,
        result.solution,
        illegal,
        measures,
    ):
        assert any(HOSTILE in cell for row in lines(each) for cell in row)
        assert "<img" not in each._repr_html_()


def test_large_things_stay_short(judged):
    count = 300
    problem = sketch(",".join(f"f{n} H H {n} {n + 1}" for n in range(2 * count)))
    result = judged(problem, *(f"H: f{n}" for n in range(count)))
    illegal = crewpair.evaluate(problem, plan(*(f"A: f{n}" for n in range(count))))
    difference = crewpair.diff_plans(problem, result, plan())
    measures = crewpair.measure_plan(problem, result)
    for each in (problem, problem.schedule, result, result.solution, illegal, difference, measures):
        assert len(lines(each)) < 30
        assert len(repr(each)) < 700
    assert "Rotations (minutes): the first 10 of 300" in result._repr_html_()
    assert ["Rotations", "300", "0", "-300"] in lines(difference)


def test_a_drawing_keeps_its_styles_and_scripts_in_a_frame(result, tmp_path):
    drawing = result.draw(height=321)
    (frame,) = ElementTree.fromstring(drawing._repr_html_())
    assert (frame.tag, frame.get("sandbox"), len(frame)) == ("iframe", "allow-scripts", 0)
    assert "height:321px" in frame.get("style")
    inner = unescape(re.search(r'srcdoc="([^"]*)"', drawing._repr_html_())[1])
    assert re.findall(r'class="rotation" data-number="(\d)"', inner) == ["1", "2"]
    assert "It leaves 1 flight uncovered" in inner
    result.report("May").save(tmp_path / "may.html")
    assert "<h1>May</h1>" in (tmp_path / "may.html").read_text()


def test_a_plan_is_judged_before_it_is_drawn(problem):
    assert "Illegal." in plan("OSL: out").draw(problem).html
