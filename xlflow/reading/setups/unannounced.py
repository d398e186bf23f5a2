"""Setups that are not on a sheet "Setups": below the times, or on a sheet of any other name."""

from collections.abc import Sequence
from dataclasses import replace

from xlflow.cells.book import Page
from xlflow.cells.grid import runs
from xlflow.cells.values import shown
from xlflow.cells.vocabulary import Word, mentions
from xlflow.reading.classify.names import name_key
from xlflow.reading.core.draft import Draft
from xlflow.reading.locate.candidates import Candidate, Likeness, find_candidates
from xlflow.reading.parse.number_text import is_number, is_word
from xlflow.reading.setups.among_tables import is_worked_out
from xlflow.reading.setups.search import Changeovers, find_changeovers, together
from xlflow.shop.core.options import Option
from xlflow.shop.core.wording import listing


def apart_from_setups(page: Page, candidates: list[Candidate]) -> tuple[list[Candidate], list[Changeovers]]:
    """A sheet's candidates that are no setups, and its setups. Without a job table, all stay candidates."""
    cells = page.cells
    found = find_changeovers(cells) if len(candidates) > 1 or len(runs(cells.rows)) > 1 else []
    if not found:
        return candidates, []
    # After an empty row, a bare matrix as wide as the job table would pass for more jobs.
    apart = [each.cells for each in found if each.cells.area.first.row - 1 not in cells.rows]
    rows = {
        number: kept
        for number, row in cells.rows.items()
        if (
            kept := {
                c: v for c, v in row.items() if all(c not in each.rows.get(number, ()) for each in apart)
            }
        )
    }
    rest = _outside(found, find_candidates(replace(page, load=lambda: replace(cells, rows=rows))))
    rest = [each for each in rest if not any(is_worked_out(each, table) for table in found)]
    return (rest, found) if any(each.likeness >= Likeness.NUMBERS for each in rest) else (candidates, [])


def has_only_setups(page: Page, candidates: list[Candidate]) -> bool:
    return bool(candidates) and not _outside(find_changeovers(page.cells), candidates)


def _outside(changeovers: list[Changeovers], candidates: list[Candidate]) -> list[Candidate]:
    areas = [each.cells.area for each in changeovers]
    return [each for each in candidates if not any(all(map(area.holds, each.frame.area)) for area in areas)]


def adopt_setups(draft: Draft, by_sheet: Sequence[list[Changeovers]]) -> None:
    """Takes as the setups those of one sheet that are between the draft's jobs, and warns of any others."""
    relevant = [ours for found in by_sheet if (ours := [each for each in found if _is_about(each, draft)])]
    for found in relevant:
        cells = together(found)
        where = f"{cells.title}, {listing([str(each.area) for each in found], 4)}"
        draft.sheets.add(cells.sheet)
        if len(relevant) == 1 and draft.setups is None and _may_adopt(found, draft):
            draft.setups = cells
            if not any(
                mentions(text, Word.SETUP, Word.SETUPS_SHEET) for text in (cells.sheet, *_words(found))
            ):
                draft.setup_warnings.append(
                    f"{where}: taken as setups, since it has a number for each pair of jobs. "
                    f"If it is something else, give just the job table with {Option('range')}."
                )
        else:
            draft.setup_warnings.append(
                f"{where}: this looks like setups, but was not read. "
                f"If it should count, give it with {Option('setups')}."
            )


def _known(draft: Draft) -> list[set[str]]:
    kinds = ([*draft.jobs, *draft.unused_jobs], draft.data.get("family", ()), draft.products or ())
    return [set(map(name_key, filter(None, names))) for names in kinds]


def _is_about(found: Changeovers, draft: Draft) -> bool:
    if (
        draft.sources
        and draft.sources.sheet == found.cells.sheet
        and draft.sources.area.holds(found.area.last)
    ):
        return False
    if not all(found.names):
        return len(found.names) == len(draft.jobs)
    names = set(map(name_key, found.names))
    return any(2 * len(names & known) > min(len(names), len(known)) for known in _known(draft))


def _may_adopt(found: list[Changeovers], draft: Draft) -> bool:
    """Whether nothing speaks against setups: costs, the 0 and 1 of precedences, or a range that was given."""
    words, cells = [found[0].cells.sheet, *_words(found)], together(found)
    numbers = {shown(value) for value in cells.values() if is_number(value)}
    if draft.choices.area or numbers <= {"0", "1"} or any(mentions(text, Word.MONEY) for text in words):
        return False
    if len(draft.machines) > 1 and name_key(cells.sheet) in map(name_key, draft.machines):
        return False
    if not all(found[0].names):
        return len(found) in (1, len(draft.machines))
    jobs, *others = _known(draft)
    names = {name_key(name) for each in found for name in each.names}
    return names <= jobs or any(names & each for each in others)


def _words(found: list[Changeovers]) -> list[str]:
    """The titles, corners and headings."""
    rows = (row for each in found for number, row in each.cells.rows.items() if number <= each.area.first.row)
    return [shown(value) for row in rows for value in row.values() if is_word(value)]
