"""A cached kernel goes stale with any source that is compiled into it, and with no other."""

import ast
from pathlib import Path

from xlflow.methods import search
from xlflow.methods.search.kernel.cache import dependencies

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
