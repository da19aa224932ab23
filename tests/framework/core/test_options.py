from collections.abc import Sequence
from pathlib import Path
from typing import Literal

import pytest
from attrs import field, frozen, validators

from crewpair import InputError, PluginError
from crewpair.core.options import build, option_values, split_pairs


@frozen
class Dials:
    max_steps: int = field(default=1, validator=validators.ge(0))
    rate: float = 0.5
    loud: bool = False
    label: str = ""
    mode: Literal["fast", 2] = "fast"
    cap: int | None = 3
    sizes: tuple[int, ...] = ()
    window: tuple[str, int] = ("", 0)
    codes: Sequence[str] = ()
    bare: list = field(factory=list)
    folder: Path | None = None


@pytest.mark.parametrize(
    ("key", "given", "expected"),
    [
        ("max-steps", "12", 12),
        ("rate", "1e-3", 0.001),
        ("rate", 2, 2.0),
        ("loud", "Yes", True),
        ("loud", "false", False),
        ("label", 830, "830"),
        ("mode", "2", 2),
        ("cap", "none", None),
        ("cap", "4", 4),
        ("sizes", "1, 2", (1, 2)),
        ("sizes", [1, 2], (1, 2)),
        ("sizes", "", ()),
        ("window", "a,5", ("a", 5)),
        ("codes", "OSL,ARN", ("OSL", "ARN")),
        ("bare", "a,b", ["a", "b"]),
        ("folder", "a/b", Path("a/b")),
    ],
)
def test_a_value_takes_its_fields_type(key, given, expected):
    value = option_values(build(Dials, {key: given}, "dials"))[key.replace("-", "_")]
    assert (value, type(value)) == (expected, type(expected))


@pytest.mark.parametrize(
    ("key", "given", "message"),
    [
        ("max_step", 1, "no option 'max_step'. Did you mean 'max_steps'"),
        ("max_steps", "1.5", "must be a whole number"),
        ("max_steps", True, "must be a whole number"),
        ("max_steps", -1, "must be >= 0"),
        ("rate", "nan", "must be a number"),
        ("loud", "maybe", "must be true or false"),
        ("label", ["a"], "must be one text"),
        ("mode", "slow", "must be one of fast, 2"),
        ("sizes", 3, "must be a list"),
        ("sizes", {"1": 2}, "must be a list"),
        ("window", "a", "must be a list of 2"),
    ],
)
def test_a_bad_value_is_the_users_error(key, given, message):
    with pytest.raises(InputError, match=f"^dials.*{message}"):
        build(Dials, {key: given}, "dials")


def test_an_option_without_a_default_is_asked_for():
    @frozen
    class Needy:
        level: int

    with pytest.raises(InputError, match="needs a value for its option 'level'"):
        build(Needy, {}, "needy")


def test_a_constructor_that_crashes_is_the_plugins_fault():
    class Crashes:
        def __init__(self):
            raise KeyError("licence")

    with pytest.raises(PluginError, match="mine failed: KeyError"):
        build(Crashes, {}, "mine")


def test_pairs_split_at_the_first_equals_sign():
    assert split_pairs(["a = 1", "b=x=y", "a=1"], "--option") == {"a": "1", "b": "x=y"}


@pytest.mark.parametrize(
    ("pairs", "message"), [(["a"], "KEY=VALUE"), (["=1"], "KEY=VALUE"), (["a=1", "a=2"], "twice")]
)
def test_bad_pairs_are_refused(pairs, message):
    with pytest.raises(InputError, match=message):
        split_pairs(pairs, "--option")
