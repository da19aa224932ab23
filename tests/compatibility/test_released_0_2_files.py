"""What 0.2.0 added to the stored files: contract rules, workbooks, what-ifs and more keys."""

import json
import shutil

import pytest

import crewpair
from compatibility.record import RELEASED
from compatibility.record_0_2 import PLANS, SCHEDULE, VARIED, WRITTEN_0_2, keys_in, write_outputs

STORED = json.loads((WRITTEN_0_2 / "plan.json").read_text(encoding="utf-8"))
OUTPUTS = sorted(
    str(file.relative_to(WRITTEN_0_2))
    for file in WRITTEN_0_2.rglob("*.*")
    if file.suffix in (".json", ".jsonl", ".csv") and file.stem not in ("names", "flags")
)


@pytest.fixture(scope="module")
def problem():
    return crewpair.read_problem(RELEASED / SCHEDULE)


@pytest.fixture(scope="module")
def written_today(tmp_path_factory):
    folder = tmp_path_factory.mktemp("today")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(RELEASED)
        write_outputs(folder)
    return folder


def test_contract_rules_keep_their_fingerprint(problem):
    assert problem.fingerprint == STORED["fingerprint"]


@pytest.mark.parametrize("file", PLANS)
def test_plans_keep_their_rotations_and_cost(problem, file):
    plan = crewpair.crew.read_plan(WRITTEN_0_2 / file).plan
    assert [[(leg.flight, leg.deadhead) for leg in each.legs] for each in plan.rotations] == [
        [(leg["flight"], leg["deadhead"]) for leg in each["legs"]] for each in STORED["rotations"]
    ]
    verdict = crewpair.evaluate(problem, plan)
    assert (verdict.violations, verdict.shortfall) == ((), len(STORED["uncovered"]))
    assert verdict.cost == pytest.approx(STORED["cost"])


def test_a_what_if_resumes_and_runs_nothing(problem, tmp_path):
    released = WRITTEN_0_2 / "whatif"
    folder = shutil.copytree(released, tmp_path / "whatif")

    def stop(row, done, total):
        pytest.fail(f"{row['problem']} ran again")

    study = crewpair.whatif(problem, VARIED, solver="exact", time_limit=20, out=folder, on_row=stop)
    assert len(study.changes) == 3
    for file in ("results.jsonl", "whatif.csv"):
        assert (folder / file).read_bytes() == (released / file).read_bytes()


@pytest.mark.parametrize("file", OUTPUTS)
def test_files_are_still_written_with_every_key(written_today, file):
    assert keys_in(WRITTEN_0_2 / file) - keys_in(written_today / file) == set()
