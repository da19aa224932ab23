"""Progress when standard error is a file or a pipe."""

import pytest

from crewpair.cli import console
from crewpair.core.budget import Clock


@pytest.mark.parametrize(("is_logged", "expected"), [(True, "11 s: b\n25 s: d\n"), (False, "")])
def test_a_log_gets_a_line_every_ten_seconds_at_most(monkeypatch, capsys, is_logged, expected):
    moments = iter([100, 103, 111, 120, 125])
    monkeypatch.setattr(console, "Clock", lambda: Clock(now=lambda: next(moments)))

    with console.status_line("solving", is_logged) as show:
        for text in "abcd":
            show(text)

    assert capsys.readouterr().err == expected
