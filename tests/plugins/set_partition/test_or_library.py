import re

import pytest

from crewpair import InputError, Registry
from crewpair_plugins.set_partition import SetProblem, read_or_library
from support.set_problems import KINDS, SMALL_FILE, column_lists, random_problem

COSTS, COLUMNS = [7, 5, 4, 3, 11], [[0], [2, 3], [0, 1], [1, 2, 3], [0, 1, 2, 3]]
BY_ROW = " 4 5\n 7 5 4\n 3 11\n 3\n 1 3 5\n 3\n 3 4\n 5\n 3\n 2 4 5\n 3\n 2 4 5\n"


@pytest.fixture
def read(tmp_path):
    def written_and_read(text):
        (tmp_path / "in.txt").write_bytes(text.encode())
        return read_or_library(tmp_path / "in.txt", "set-cover")

    return written_and_read


@pytest.mark.parametrize(
    "text",
    [
        SMALL_FILE,
        "\ufeff" + SMALL_FILE.replace("\n", " \r\n\t"),
        SMALL_FILE.replace("\n", " ").strip(),
        SMALL_FILE.replace(" ", "\n"),
        SMALL_FILE.replace("11", "1.1e1"),
        BY_ROW,
    ],
)
def test_each_layout_gives_the_same_problem(read, text):
    problem = read(text)
    assert (problem.row_count, problem.costs.tolist(), column_lists(problem)) == (4, COSTS, COLUMNS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "in.txt: it holds no problem"),
        (" \n", "in.txt: it holds no problem"),
        ("flight,origin\n", "line 1: 'flight,origin' is not a number"),
        ("2 1\nnan 1 1\n", "line 2: 'nan' is not a number"),
        ("2.5 1\n", "line 1: the number of rows is 2.5"),
        ("99999999999 0\n", "line 1: the number of rows is 1e+11"),
        ("2 2000000000\n5 1 1\n", "line 2: the file ends before column 2 of 2,000,000,000"),
        ("2 2\n5 1 1\n5 2 1\n", "line 3: the file ends before column 2 of 2 is complete"),
        ("2 1\n5 1 1\n5 1 2\n", "line 3: the file goes on after the last of its 1 columns"),
        ("2 2\n5 1 1\n5 -1 2\n", "line 3: the length of column 2 is -1"),
        ("2 2\n5 1 1\n\n5 1 3\n", "line 4: column 2 lists 3. Give whole numbers from 1 to 2"),
        ("2 2\n5 1 0\n5 1 2\n", "line 2: column 1 lists 0"),
        ("2 2\n5 1 1.5\n5 1 2\n", "line 2: column 1 lists 1.5"),
        ("2 2\n5 1 1\n5 2 2\n2\n", "line 4: column 2 has row 2 twice"),
        ("2 2\n5 1 1\n-5 1 2\n", "line 3: column 2 costs -5"),
        ("2 2\n5 1 1\n1e999 1 2\n", "line 3: column 2 costs inf"),
        (BY_ROW[:-3], "line 12: the file ends before row 4 of 4 is complete"),
        (BY_ROW.replace("1 3 5", "1 3 6"), "line 5: row 1 lists 6"),
        ("2 2\n2 1\n1\n2\n1\n1\n", "it can be read by column or by row"),
    ],
)
def test_a_malformed_file_is_refused_with_its_line_and_cause(read, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(text)


@pytest.mark.parametrize("text", [SMALL_FILE, BY_ROW])
def test_a_file_that_is_cut_short_anywhere_is_refused(read, text):
    for end in range(len(text.rstrip())):
        with pytest.raises(InputError, match=r"in\.txt"):
            read(text[:end])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("unit", [1, 0.1])
def test_a_saved_problem_loads_unchanged(kind, unit, tmp_path):
    problem = random_problem(kind, 1, unit=unit)
    stored = Registry.discover().create("problem", kind)
    assert stored.load(stored.save(problem, tmp_path)[0]).fingerprint == problem.fingerprint


def test_the_fingerprint_follows_the_kind_rows_costs_and_columns():
    variants = [
        ("set-cover", 2, [1, 1], [[0], [1]]),
        ("set-partition", 2, [1, 1], [[0], [1]]),
        ("set-cover", 3, [1, 1], [[0], [1]]),
        ("set-cover", 2, [1, 2], [[0], [1]]),
        ("set-cover", 2, [1, 1], [[1], [0]]),
        ("set-cover", 2, [1, 1], [[0, 1], []]),
    ]
    assert len({SetProblem.from_columns(*each).fingerprint for each in variants}) == len(variants)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("packing", 1, [1], [[0]]), "The kind is 'packing'"),
        (("set-cover", 1, [1, 2], [[0]]), "one cost a column"),
        (("set-cover", 1, [1], [[1]]), "column 1 has row 2"),
        (("set-cover", 1, [1], [[0.5]]), "rows as whole numbers"),
    ],
)
def test_a_problem_made_in_python_is_checked_too(arguments, message):
    with pytest.raises(InputError, match=message):
        SetProblem.from_columns(*arguments)
