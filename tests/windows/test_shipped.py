"""The bundle has all that any method needs, and compiles nothing."""

import re
import sys
from pathlib import Path

import pytest
from numba.core import event

import xlflow
from tests.examples import STAFFORD
from xlflow.actions.examples import EXAMPLES
from xlflow.actions.precompile import STEPS, is_shipped
from xlflow.bundle.drop import suits
from xlflow.methods import search
from xlflow.methods.search.kernel.cache import SHIPPED
from xlflow.methods.table import METHODS
from xlflow.shop.objectives import OBJECTIVES

pytestmark = pytest.mark.skipif(not is_shipped(), reason="this is not the bundle's Python")


def test_every_search_is_shipped():
    with event.install_recorder("numba:compile") as compiled:
        for step in STEPS.values():
            step()
    assert compiled.buffer == []


def test_no_kernel_is_left_out_of_the_steps():
    kernels = [
        f"{module.stem}-*/{name}-*"
        for module in Path(search.__file__).parent.rglob("*.py")
        for name in re.findall(r"^@kernel\ndef (\w+)", module.read_text("utf-8"), re.MULTILINE)
    ]
    assert kernels
    assert [each for each in kernels if not any(SHIPPED.glob(each))] == []


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "template"])
def test_an_example_is_solved_for_any_objective_with_nothing_compiled(name):
    problem = xlflow.read(Path(sys.prefix).with_name("Examples") / f"{name}.xlsx")
    objectives = [each for each in OBJECTIVES if suits(each, problem)]
    with event.install_recorder("numba:compile") as compiled:
        for objective in objectives:
            xlflow.solve(problem, objective, time_limit=0.5)
    assert objectives
    assert compiled.buffer == []


@pytest.mark.parametrize(
    "method", [n for n, m in METHODS.items() if not m.refusal(STAFFORD, OBJECTIVES["makespan"])]
)
def test_every_method_has_its_libraries(method):
    assert xlflow.solve(STAFFORD, method=method, time_limit=2).value >= 16
