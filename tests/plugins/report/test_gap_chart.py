from xml.etree import ElementTree

from crewpair_plugins.report import HtmlReporter
from crewpair_plugins.report.gap_chart import course_of


def run(group, *moments):
    keys = ("seconds", "cost", "lower_bound", "shortfall")
    history = [dict(zip(keys, moment, strict=True)) for moment in moments]
    return history[-1] | {"problem": group, "group": group, "label": "any", "history": history}


def test_a_gap_counts_from_full_cover_and_is_proved_from_the_first_bound():
    moments = (1, 10, None, 3), (2, 400, None, 0), (3, None, 50, 0), (4, 100, 100, 0)
    course = course_of(run("a", *moments))
    assert course.proved == [(3, 87.5), (4, 0.001)]
    assert course.in_hindsight == [(2, 75), (3, 75), (4, 0.001)]


def test_the_file_names_each_group_whose_gap_changed():
    moving, still = run("<b>&", (1, 200, 90, 0), (2, 100, 90, 0)), run("still", (1, 100, 90, 0))
    drawing = ElementTree.fromstring(HtmlReporter().gap_chart([moving, still]))
    texts = [each.text for each in drawing.iter("{http://www.w3.org/2000/svg}text")]
    assert ("<b>&" in texts, "still" in texts) == (True, False)
    assert HtmlReporter().gap_chart([still]) is None
