"""A column of setups beside a machine's times, as "Saw setup" stands beside "Saw"."""

from dataclasses import replace

from xlflow.cells.vocabulary import Word, mentions, without_words
from xlflow.reading.classify.omissions import is_suspect
from xlflow.reading.classify.roles import called
from xlflow.reading.core.draft import Draft
from xlflow.reading.jobs.other_times import read_times
from xlflow.reading.jobs.times import obstacle_to_linking
from xlflow.reading.locate.table import Field, TableReading
from xlflow.reading.parse.number_text import is_number
from xlflow.shop.core.wording import quoted

_MAY_BE_TIMES = (None, Word.PROCESS, Word.TIME, Word.LOAD, Word.MACHINE)


class SetupColumns:
    """Takes the setups that belong to a machine out of a grid, and adds them to its draft afterwards."""

    def __init__(self, reading: TableReading) -> None:
        self.reading, table, choices = reading, reading.table, reading.choices
        named = [each for name in (*choices.ignore, *choices.machines) for each in called(name, table.fields)]
        setups = [each for each in table.fields if _says_setup(each) and each not in named]
        #: Each field of setups, with that of its machine.
        self.machines = _paired(setups, table.fields, table.labels) if setups else {}
        reading.table = replace(table, fields=[each for each in table.fields if each not in self.machines])

    def added_to(self, draft: Draft) -> Draft:
        """The draft with each setup on its operation, to be charged once for the lot."""
        if not self.machines or not draft.sources:
            return draft
        table, read = self.reading.table, {}
        for setup, machine in self.machines.items():
            records = {spot and table.cells.home(spot)[1]: at for at, spot in enumerate(machine.spots)}
            for name, source in zip(draft.machines, draft.sources.times, strict=True):
                if source.spots[0] in records:
                    own = replace(setup, unit=setup.unit or machine.unit).only(
                        [*map(records.__getitem__, source.spots)]
                    )
                    read[name] = read_times(own, "setup time", self.reading.faults, draft, table)
                    draft.account.append(
                        f"{setup}: charged on {name} once for the lot, whatever came before."
                    )
                    break
            else:
                draft.warnings.append(f"{quoted(str(setup))} is left out, as {quoted(str(machine))} is.")
        obstacle = obstacle_to_linking(
            {None if s.obstacle else s.factor for each in read.values() for _, s in each}
        )
        columns = map(draft.column_steps, range(len(draft.machines)))
        draft.routes = draft.routes or [list(route) for route in zip(*columns, strict=True)]
        for job, route in enumerate(draft.routes):
            for step in (each for each in route if each[0].where in read):
                time, source = read[step[0].where][job]
                source = replace(source, obstacle=obstacle)
                step[:] = [each._replace(setup=time or 0, setup_source=source) for each in step]
        return draft


def _says_setup(field: Field) -> bool:
    is_said = field.word is None and mentions(field.heading, Word.SETUP) and not is_suspect(_bare(field))
    return (field.word is Word.SETUP or is_said) and any(map(is_number, field.values))


def _bare(field: Field) -> str:
    """A heading without its words for setups and times."""
    return " ".join(
        without_words(field.heading, Word.SETUP, Word.TIME, Word.FILLER, Word.MINUTES, Word.HOURS)
    )


def _paired(setups: list[Field], fields: list[Field], labels: Field | None) -> dict[Field, Field]:
    """Finds each field's machine: by its name; or, if there is one for each machine, by their order."""
    numeric = (each for each in fields if each not in (*setups, labels) and any(map(is_number, each.values)))
    times = [
        each for each in numeric if each.word in _MAY_BE_TIMES and (each.role or not is_suspect(each.heading))
    ]
    by_name = {_bare(each): each for each in times}
    pairs = {each: by_name[_bare(each)] for each in setups if _bare(each) and _bare(each) in by_name}
    if len(pairs) < len(setups) == len(times):
        is_in_turn = all(pairs.get(setup, time) is time for setup, time in zip(setups, times, strict=True))
        is_open = all(each in pairs or each.role or not _bare(each).strip("0123456789") for each in setups)
        pairs = dict(zip(setups, times, strict=True)) if is_in_turn and is_open else pairs
    return pairs if len(set(pairs.values())) == len(pairs) else {}
