"""Problems that programs build in Python are the ones that 0.1.0 made. The hashes are its own."""

from compatibility.record import GIVEN
from crewpair import evaluate, read_problem, solve
from crewpair.crew import CrewProblem, Flight, Leg, Plan, Rotation, Rules, Schedule


def out_and_back(out, back, base, outstation):
    flights = [Flight(out, base, outstation, 0, 60), Flight(back, outstation, base, 100, 160)]
    return CrewProblem(Schedule.from_flights(flights), Rules([base], 1440))


def test_flights_from_a_dated_schedule_are_plain_minutes():
    dated = read_problem(GIVEN / "dated" / "schedule.csv")
    schedule = Schedule.from_flights(dated.schedule)
    weekly = CrewProblem(schedule, Rules(dated.rules.bases, 10080))
    assert not schedule.has_dates
    assert weekly.schedule.departure[:3].tolist() == [6120, 6220, 6840]
    assert weekly.fingerprint.startswith("1a52adb4")


def test_flights_named_by_numbers():
    problem = out_and_back(1, 2, "H", "X")
    assert problem.fingerprint.startswith("5ac3c20f")
    assert problem.schedule[2].departure == 100
    assert solve(problem, "fifo").solution == Plan([Rotation("H", [Leg(1), Leg(2)])])


def test_airports_named_by_numbers():
    problem = out_and_back("a", "b", 10, 2)
    assert problem.fingerprint.startswith("1bb866b6")
    verdict = evaluate(problem, Plan([Rotation(10, [Leg("a"), Leg("b")])]))
    assert (verdict.legal, verdict.rank) == (True, (0, 40))
