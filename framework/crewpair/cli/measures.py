"""What planners track, in words for the terminal."""

from collections.abc import Iterator

from crewpair.core.errors import shorten
from crewpair.crew import PlanMeasures


def measure_rows(measures: PlanMeasures) -> Iterator[tuple[str, str]]:
    """A few lines. The page, the workbook and `check --json` have every city, base and day."""
    total = measures.total
    if not total.rotations:
        return
    text = {measure.key: measure.text(measure.of(total)) for measure in measures.tracked}
    over = f" ({text['credit_over_block']} over block)" if total.block else ""
    yield "Hours", f"block {text['block']}, credit {text['credit']}{over}, away {text['time_away']}"
    duties = "1 duty" if total.duties == 1 else f"{total.duties:,} duties"
    yield "Duty days", f"{total.duty_days:,} ({duties})"
    lengths = (
        f"{count:,} of {days} day{'s' * (days > 1)}" for days, count in measures.by_length.items()
    )
    yield "Lengths", shorten(lengths, 8)
    if total.hotel_nights:
        cities = shorten(f"{city} {nights:,}" for city, nights in measures.hotel_nights.items())
        yield "Hotel nights", f"{total.hotel_nights:,} ({cities})"
    if measures.days:
        by_size = sorted(measures.crews_on_duty, key=lambda base: -measures.by_base[base].duty_days)
        used = [base for base in by_size if measures.by_base[base].rotations]
        yield "Crews a day", shorten(_crews(base, measures) for base in used)


def _crews(base: str, measures: PlanMeasures) -> str:
    counts = measures.crews_on_duty[base].values()
    least, most = min(counts), max(counts)
    return f"{base} {least:,}" + (f" to {most:,}" if most > least else "")
