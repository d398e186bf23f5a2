"""The import contract that import-linter has no type for. pyproject.toml names it."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter

from importlinter import Contract, ContractCheck, output


class Folders(Contract):
    """Within each package, its own modules and its subpackages can be put in layers.

    The package's own modules count as one, so a folder and its subfolder may not import each other.
    """

    def check(self, graph, verbose):
        (root,) = self.session_options["root_packages"]
        ours = graph.find_descendants(root)
        cycles = [_cycle(graph, package) for package in sorted(ours) if graph.find_children(package)]
        return ContractCheck(kept=not any(cycles), metadata={"cycles": list(filter(None, cycles))})

    def render_broken_contract(self, check):
        for cycle in check.metadata["cycles"]:
            output.print_error(" -> ".join(cycle))


def _cycle(graph, package):
    part_of = {package: package}
    for child in graph.find_children(package):
        below = graph.find_descendants(child)
        part_of |= dict.fromkeys({child, *below}, child if below else package)
    importers = defaultdict(set)
    for module, part in part_of.items():
        for imported in graph.find_modules_directly_imported_by(module) & part_of.keys():
            if part_of[imported] != part:
                importers[part_of[imported]].add(part)
    try:
        TopologicalSorter(importers).prepare()
    except CycleError as error:
        return error.args[1]
    return None
