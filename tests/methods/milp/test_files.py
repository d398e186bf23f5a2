import numpy as np
import pytest

from tests.examples import STAFFORD
from tests.methods.milp.reading_back import optimum_of
from xlflow import InputError, OutputError, Problem, solve
from xlflow.methods.milp.table import METHODS


@pytest.mark.parametrize("suffix", [".lp", ".MPS"])
@pytest.mark.parametrize("objective", ["flowtime", "max-lateness"])
@pytest.mark.parametrize("method", [method.name for method in METHODS])
def test_a_written_model_has_the_same_optimum_in_the_persons_units(method, objective, suffix, tmp_path):
    problem = Problem(
        np.array(STAFFORD.times) * 1.25,
        flow="synchronous" if method == "milp-cycles" else None,
        release=[3.5, 0, 1],
        weight=[0.5, 2, 1],
        due=[40, 35, None],
    )
    path = tmp_path / f"model{suffix}"
    result = solve(problem, objective, method=method, write_model=path)
    assert optimum_of(path) == pytest.approx(result.value)


def test_a_written_model_has_the_names_of_its_constraints(tmp_path):
    solve(STAFFORD, method="milp-idle", cds_bound=True, write_model=str(tmp_path / "model.lp"))
    text = (tmp_path / "model.lp").read_text()
    assert all(name in text for name in ("x(3_1)", "first_job_never_waits(2)", "no_worse_than_cds"))


@pytest.mark.parametrize("suffix", [".lp", ".mps"])
def test_nothing_is_printed_even_for_a_constant_objective(suffix, tmp_path, capfd, caplog):
    path = tmp_path / f"model{suffix}"
    solve(Problem([[1], [2]]), "job-wait", method="milp", cds_bound=True, write_model=path)
    assert (*capfd.readouterr(), caplog.text) == ("", "", "")
    assert optimum_of(path) == 0


@pytest.mark.parametrize("name", ["model.txt", "", True])
def test_other_kinds_of_file_are_refused(name):
    with pytest.raises(InputError, match=r"must end in \.lp or \.mps"):
        solve(STAFFORD, method="milp", write_model=name)


def test_a_file_that_cannot_be_written_is_explained(tmp_path):
    with pytest.raises(OutputError, match=r"could not be written to .*model\.lp.*: No such file"):
        solve(STAFFORD, method="milp", write_model=tmp_path / "missing" / "model.lp")
