"""Which job, family or machine a label on a sheet of setups means."""

from collections.abc import Callable, Collection, Sequence

from xlflow.cells.grid import Cells, Spot
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, says
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.draft import Draft
from xlflow.reading.core.faults import Faults
from xlflow.reading.setups.entries import Label, SetupEntry
from xlflow.shop.core.wording import listing, quoted

#: The index of "every machine" among the machines, and of the start among the jobs before.
LAST = -1


class Axis:
    """The jobs, families or machines, as the cells of a sheet of setups name them."""

    def __init__(self, kind: str, names: Sequence[str], unused: Collection[str], faults: Faults) -> None:
        self.kind, self.names, self._unused, self.faults = kind, names, unused, faults
        self._exact = {name: index for index, name in enumerate(names)}
        self._loose: dict[str, int | None] = {}
        for index, name in enumerate(names):
            for key in _keys(name):
                self._loose[key] = None if key in self._loose else index
        self.skipped: set[str] = set()

    def knows(self, text: str) -> bool:
        return text in self._exact or name_key(text) in self._loose or text in self._unused

    def index(self, spot: Label, means_last: Callable[[str], bool] | None = None) -> int | None:
        """The index of what a cell names. None if that is nothing in the problem."""
        if isinstance(spot, int):
            return spot
        text = self.faults.cells.text(spot)
        if text in self._exact:
            return self._exact[text]
        if means_last and means_last(text):
            return LAST
        index = self._loose.get(name_key(text))
        if index is None and text in self._unused:
            self.skipped.add(text)
        elif index is None:
            known = listing([quoted(name) for name in self.names[:3]])
            remedy = f"The job table has no such {self.kind}. Use one like {known}, or remove these setups."
            hint = ' For setups between families, head their column "Family".' if self.kind == "job" else ""
            hint += ' For every machine, type "All".' if self.kind == "machine" else ""
            self.faults.add(spot, remedy + hint)
        return index


def _keys(name: str) -> set[str]:
    return {name_key(name), name_key(name).partition(" (")[0]}


def means_start(label: str) -> bool:
    return says(label, Word.START)


def take_products_as_families(setups: Cells, draft: Draft) -> None:
    """Makes each order's product its family, if the setups name products rather than families or orders."""
    if not draft.products:
        return
    labels = {name_key(shown(value)) for value in set(setups.values())}

    def share(names: Sequence[str | None]) -> float:
        keys = set(map(name_key, filter(None, names)))
        return len(keys & labels) / max(len(keys), 1)

    products = share(draft.products)
    if products > share(draft.data.get("family", ())) and products >= share(draft.jobs):
        draft.data["family"] = [*draft.products]
        draft.account.append("The setups name products, so each order's product is its family.")
        if draft.sources and draft.sources.products:
            draft.sources.special["family"] = draft.sources.products


def part_namesakes(draft: Draft) -> None:
    """Keeps a job that has no family out of a family that happens to have the job's name."""
    family = draft.data["family"]
    taken = {name_key(name) for name in family if name}
    namesakes = [job for job, name in enumerate(draft.jobs) if not family[job] and name_key(name) in taken]
    for job in namesakes:
        family[job] = f"{draft.jobs[job]} alone"
    if namesakes:
        names = listing([quoted(draft.jobs[job]) for job in namesakes], 5)
        draft.warnings.append(
            f"A job with no family has the name of one: {names}. It is not taken to be of that family. "
            "If it is, type that beside it."
        )


def families_named(entries: list[SetupEntry], families: Axis, jobs: Axis, draft: Draft) -> Axis | None:
    """The families that the setups are between. None if they are between jobs.

    They are in the sheet's order, and include those that no job has today.
    """
    cells, labels = jobs.faults.cells, dict[str, Spot]()
    spots = {spot for entry in entries for spot in (entry.before, entry.after) if isinstance(spot, Spot)}
    for spot in sorted(spots):
        if families.knows(text := cells.text(spot)) or not means_start(text):
            labels.setdefault(text, spot)
    places = {key: place for place, key in enumerate(dict.fromkeys(map(name_key, labels)))}
    missing = [name for name in families.names if not places.keys() & _keys(name)]
    others = [text for text in labels if not families.knows(text)]

    # Families and jobs may both be numbered. Then it counts which of the two the labels cover.
    is_ours = "setups" in draft.markers
    is_whole = not missing and (is_ours or not all(places.keys() & _keys(job) for job in draft.jobs))
    is_family = is_whole or any(families.knows(text) and not jobs.knows(text) for text in labels)
    are_jobs = others and not is_family and (len(others) == len(labels) or all(map(jobs.knows, others)))
    if are_jobs or not spots:
        del draft.data["family"]
        draft.warnings.append("Family is left out: the setups are between jobs.")
        return None
    is_alike = is_ours or (is_whole and any(map(jobs.knows, families.names)))
    strays = [text for text in others if not text or (text in draft.jobs and not is_alike)]
    for text in strays:
        jobs.faults.add(labels[text], "The other setups are between families. Name a family here too.")
    for text in others:
        if says(text, Word.EVERY):
            jobs.faults.add(
                labels[text], "This cannot stand for several families. Give a time for each pair."
            )
    spare = list({name_key(text): text for text in others if text not in strays}.values())
    if missing:
        draft.warnings.append(
            f"{cells.title} has no setups for {listing([*map(quoted, missing)], 5)}, so they are all 0. "
            "Add them, or check the spelling."
        )
    if spare:
        draft.account.append(f"No job is of the family {listing(spare, 5)}.")
    draft.data["families"] = sorted(
        [*families.names, *spare], key=lambda name: min(places.get(key, len(places)) for key in _keys(name))
    )
    return Axis("family", draft.data["families"], (), jobs.faults)
