"""The bundle has all that any method needs, and compiles nothing."""

import pytest
from numba.core import event

import xlflow
from tests.examples import STAFFORD
from xlflow.actions.precompile import STEPS, is_shipped
from xlflow.methods.table import METHODS
from xlflow.shop.objectives import OBJECTIVES

pytestmark = pytest.mark.skipif(not is_shipped(), reason="this is not the bundle's Python")


def test_every_search_is_shipped():
    with event.install_recorder("numba:compile") as compiled:
        for step in STEPS.values():
            step()
    assert compiled.buffer == []


@pytest.mark.parametrize(
    "method", [n for n, m in METHODS.items() if not m.refusal(STAFFORD, OBJECTIVES["makespan"])]
)
def test_every_method_has_its_libraries(method):
    assert xlflow.solve(STAFFORD, method=method, time_limit=2).value >= 16
