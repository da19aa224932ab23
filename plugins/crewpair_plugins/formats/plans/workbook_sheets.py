"""What a plan's workbook holds. Only the legs are read back."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from crewpair import Result, crew
from crewpair_plugins.formats.plans.reading import LEGS_SHEET
from crewpair_plugins.formats.plans.workbook_writing import Cell, SheetTable, Styled

EPOCH = datetime(1970, 1, 1)


def plan_sheets(result: Result[crew.CrewProblem, crew.Plan]) -> dict[str, list[SheetTable]]:
    problem, plan = result.problem, result.solution
    measures = crew.measure_plan(problem, plan)
    causes = crew.tally_uncovered(problem, crew.explain_uncovered(problem, plan))
    return {
        LEGS_SHEET: [_legs(problem, plan, measures)],
        "Rotations": [_rotations(problem, plan, measures)],
        "Uncovered": [_uncovered(problem, causes)],
        "Summary": [table for table in _summary(result, measures, causes) if table.rows],
        "Scorecard": [_scorecard(crew.score_plan(problem, plan))],
    }


def _moment(problem: crew.CrewProblem, minute: int) -> Cell:
    if problem.has_dates:
        return EPOCH + timedelta(minutes=minute)
    text = crew.moment_text(problem, minute)
    return Styled(minute, "label") if text == str(minute) else text


def _legs(problem: crew.CrewProblem, plan: crew.Plan, measures: crew.PlanMeasures) -> SheetTable:
    """`leg` keeps a rotation's order when the sheet is sorted, where no dates can."""
    timed = {each.number: each.timed for each in measures.rotations}
    header, rows = crew.leg_header(problem), []
    for number, rotation in enumerate(plan.rotations, 1):
        if number in timed:
            found = list(crew.leg_rows(number, timed[number], lambda time: _moment(problem, time)))
        else:
            named: dict[str, Cell] = {"rotation": number, "base": rotation.base}
            found = [
                {**named, "flight": leg.flight, "deadhead": "yes" if leg.deadhead else "no"}
                for leg in rotation.legs
            ]
        rows += [{**row, "leg": place} for place, row in enumerate(found, 1)]
    header += [] if problem.has_dates else ["leg"]
    return SheetTable(header, [[row.get(name) for name in header] for row in rows])


def _figures(measures: Sequence[crew.Measure], totals: crew.Totals) -> list[Cell]:
    def style(measure: crew.Measure) -> str:
        return "count" if measure.unit == "number" and measure.key != "cost" else measure.unit

    return [Styled(measure.of(totals), style(measure)) for measure in measures]


def _rotations(
    problem: crew.CrewProblem, plan: crew.Plan, measures: crew.PlanMeasures
) -> SheetTable:
    tracked = [measure for measure in measures.tracked if measure.key != "rotations"]
    names = [measure.key.replace("_", " ") for measure in tracked]
    rows = [
        [
            each.number,
            each.timed.base,
            _moment(problem, each.timed.duties[0].report),
            _moment(problem, each.timed.duties[-1].release),
            *_figures(tracked, each.totals),
            " ".join(duty.destination for duty in each.timed.duties[:-1]),
            " ".join(map(str, plan.rotations[each.number - 1].legs)),
        ]
        for each in measures.rotations
    ]
    return SheetTable(["rotation", "base", "report", "release", *names, "rests at", "legs"], rows)


def _uncovered(problem: crew.CrewProblem, causes: list[crew.Cause]) -> SheetTable:
    rows: list[list[Cell]] = []
    for cause in causes:
        for name, reason in cause.reasons.items():
            flight = problem.schedule[name]
            times = _moment(problem, flight.departure), _moment(problem, flight.arrival)
            why = cause.title, "yes" if reason.proved else "no", reason.text
            rows.append([name, flight.origin, flight.destination, *times, *why])
    route = "flight", "origin", "destination", "departure", "arrival"
    return SheetTable([*route, "cause", "proved", "reason"], rows)


def _scorecard(card: crew.Scorecard) -> SheetTable:
    header = ["name", "bases", "count", "share", "busiest day", "rule", "missed", "cost"]
    rows: list[list[Cell]] = [
        [
            *(line.name, ", ".join(line.rule.bases), line.count, Styled(line.share, "share")),
            *(line.peak, line.range_text),
            *(Styled(each or None, "number") for each in (line.missed, line.cost, line.saving)),
            *(line.remark, line.meaning),
        ]
        for line in card.lines
    ]
    return SheetTable([*header, "one more saves", "remark", "meaning"], rows)


def _summary(
    result: Result[crew.CrewProblem, crew.Plan],
    measures: crew.PlanMeasures,
    causes: list[crew.Cause],
) -> Iterator[SheetTable]:
    verdict, bases = result.evaluation, list(measures.by_base)
    yield SheetTable(["The plan", ""], _verdict(result))
    yield SheetTable(["Broken rules"], [[str(violation)] for violation in verdict.violations])
    yield SheetTable(
        ["Uncovered by cause", "Flights", "What to try"],
        [[cause.title, cause.count, cause.remedy] for cause in causes],
    )
    yield SheetTable(
        ["Part of the cost", "Cost"],
        [[term, Styled(cost, "number")] for term, cost in verdict.terms.items() if cost],
    )
    columns = [_figures(measures.tracked, t) for t in (measures.total, *measures.by_base.values())]
    labels: list[Cell] = [measure.label for measure in measures.tracked]
    yield SheetTable(["Measure", "All", *bases], list(zip(labels, *columns, strict=True)))
    yield SheetTable(
        ["Staffing", "Bases", "Least", "Credit", "Most", "Above", "Below"],
        [
            [level.name, ", ".join(level.bases)]
            + [Styled(minutes, "minutes") for minutes in (limits.min_credit, level.credit)]
            + [Styled(limits.max_credit, "minutes")]
            # Excel cannot show a negative time.
            + [Styled(max(0, sign * level.excess), "minutes") for sign in (1, -1)]
            for level in measures.staffing
            if (limits := level.range)
        ],
    )
    yield SheetTable(
        ["Length", "Rotations"], [[f"{days}-day", n] for days, n in measures.by_length.items()]
    )
    crews = [[measures.crews_on_duty[base][day] for base in bases] for day in measures.days]
    yield SheetTable(
        ["Crews on duty", "All", *bases],
        [[day, sum(row), *row] for day, row in zip(measures.days.values(), crews, strict=True)],
    )
    yield SheetTable(["City", "Hotel nights"], list(measures.hotel_nights.items()))


def _verdict(result: Result[crew.CrewProblem, crew.Plan]) -> list[list[Cell]]:
    verdict, required = result.evaluation, int(result.problem.schedule.required.sum())
    rows: list[list[Cell]] = [
        ["Status", result.status if verdict.legal else "illegal"],
        ["Required flights", required],
        ["Uncovered flights", verdict.shortfall],
        ["Cost", Styled(verdict.cost, "number")],
    ]
    if result.lower_bound is not None:
        rows += [["Lower bound", Styled(result.lower_bound, "number")]]
        rows += [["Gap", Styled(result.gap, "share")]]
    in_minutes = crew.moment_text(result.problem, 0) == "0"
    clock = "the schedule's minutes" if in_minutes else "UTC"
    return [*rows, ["Solver", result.solver], ["Times", clock]]
