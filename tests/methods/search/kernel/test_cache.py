"""A cached kernel goes stale with any source that is compiled into it, and with no other."""

import ast
from collections import namedtuple
from pathlib import Path

import numba
import pytest

from xlflow.methods import search
from xlflow.methods.search.kernel import cache
from xlflow.methods.search.kernel.cache import dependencies
from xlflow.methods.search.kernel.jit import kernel

SEARCH = Path(search.__file__).parent


def names(module):
    return {path.stem for path in dependencies(SEARCH / module)}


def test_a_kernel_depends_on_its_callees_and_on_the_bodies_of_its_variants():
    assert {"iterated_greedy", "rng", "jit", "makespan_moves", "simd"} <= names("local/iterated_greedy.py")


def test_an_edit_to_a_tree_leaves_the_local_searches_compiled():
    assert "two_ended_tree" not in names("local/iterated_greedy.py") | names("trees/family_tree.py")


def test_no_import_between_search_modules_is_missed():
    for module in SEARCH.rglob("*.py"):
        for node in ast.parse(module.read_text("utf-8")).body:
            if isinstance(node, ast.ImportFrom) and node.module.startswith(search.__name__):
                path = SEARCH.joinpath(*node.module.split(".")[3:])
                imported = [path / each.name for each in node.names] if path.is_dir() else [path]
                assert {each.with_suffix(".py") for each in imported} <= dependencies(module), module


def doubled(number):
    return 2 * number


def compiles(number=21):
    """Whether a process that had just started would have to compile `doubled`."""
    compiled = kernel(doubled)
    assert compiled(number) == 2 * number
    return bool(compiled.stats.cache_misses)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XLFLOW_CACHE_DIR", str(tmp_path / "own"))
    return tmp_path / "own/kernels"


def test_each_signature_is_compiled_once_and_a_damaged_file_again(folder):
    assert [compiles(1), compiles(1.5), compiles(1), compiles(1.5)] == [True, True, False, False]
    for file in folder.rglob("*.nbc"):
        file.write_bytes(file.read_bytes()[:100])
    assert [compiles(), compiles()] == [True, False]


def test_a_folder_that_cannot_be_written_to_only_costs_time(folder):
    folder.parent.write_text("a file in the way")
    assert compiles()


def test_named_tuples_that_are_called_alike_are_told_apart():
    kinds = [namedtuple("Tables", "times", module=module) for module in ("one", "other")]
    assert len({cache._described(numba.typeof((1, kind(1)))) for kind in kinds}) == 2


def test_shipped_kernels_are_used_only_by_a_processor_with_avx2(folder, tmp_path, monkeypatch):
    compiles()
    monkeypatch.setattr(cache, "SHIPPED", folder.rename(tmp_path / "shipped"))
    monkeypatch.setattr(cache, "SHIPPED_PROCESSOR", kernel(doubled).targetctx.codegen().magic_tuple()[1:])
    haswell = "+avx,+avx2,-avx512f,+bmi,+bmi2,+f16c,+fma,+lzcnt,+movbe,+sse2"
    monkeypatch.setattr(cache, "get_host_cpu_features", lambda: haswell)
    assert not compiles()
    assert not folder.exists()
    monkeypatch.setattr(cache, "get_host_cpu_features", lambda: haswell.replace("+avx2", "-avx2"))
    assert compiles()
