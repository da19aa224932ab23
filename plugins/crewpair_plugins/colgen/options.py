"""The engine's options. None can make a plan illegal or a bound false."""

from typing import Any

from attrs import field, frozen, validators


def within(least: float, most: float, default: float | None, kw_only: bool = True) -> Any:
    """An option with a range."""
    checks = validators.optional([validators.ge(least), validators.le(most)])
    return field(default=default, validator=checks, kw_only=kw_only)


@frozen
class Options:
    """The options that docs/columns.md describes. A solver on the engine can inherit them."""

    gap: float = within(0, 1, default=0.0, kw_only=False)
    patience: float | None = field(default=None, validator=validators.optional(validators.ge(0)))
    threads: int | None = within(1, 256, default=None, kw_only=False)
    pricer: str | None = field(default=None, kw_only=True)
    master: str | None = field(default=None, kw_only=True)
    rounding: str | None = field(default=None, kw_only=True)
    first_temperature: float = within(0.001, 10, default=0.09)
    dive_temperature: float = within(0.001, 1, default=0.03)
    bound_temperature: float = within(1e-6, 0.1, default=4e-4)
    cooling: float = within(0.1, 0.99, default=0.75)
    sweeps: int = within(4, 4000, default=40)
    pool_size: int = within(2, 1000, default=12)
    enter_below: float = within(0, 100, default=7.0)
    search_every: int = within(1, 100, default=3)
    dive_risk: float = within(1e-4, 0.15, default=0.002)
    dive_error: float = within(1e-3, 0.2, default=0.015)
    relaxing_share: float = within(0.01, 0.99, default=0.45)
    cut_rows: int = within(0, 100_000, default=2000)
    mip_columns: int = within(0, 1_000_000, default=20_000)
    window_scale: float = within(0.1, 100, default=1.0)
