"""What each column means."""

from itertools import permutations

import pytest

from tests.reading.tables import grid, read_grid, said, warned
from xlflow import InputError
from xlflow.cells.vocabulary import heading_key

pytestmark = pytest.mark.usefixtures("worded_as_flags")

TIMES = ((5, 9), (7, 4), (8, 6))

#: Job, two machines, due, weight, release; and the word for a total.
LANGUAGES = [
    "Job no.|Saw|Drill|Due date|Weight|Ready time|Total",
    "Pedido|Corte|Pintura|Fecha de entrega|Peso|Fecha de liberación|Suma",
    "Tarefa|Máquina 1|Máquina 2|Prazo|Peso|Data de liberação|Soma",
    "N° de commande|Découpe|Soudage|Échéance|Poids|Date de disponibilité|Somme",
    "Auftrags-Nr.|Sägen|Fräsen|Fälligkeit|Gewichtung|Freigabezeit|Gesamt",
    "Commessa|Taglio|Saldatura|Data di consegna|Peso|Data di rilascio|Totale",
    "Nr zlecenia|Cięcie|Gięcie|Termin|Waga|Czas gotowości|Razem",
    "İş No|Kesim|Büküm|Teslim Tarihi|Ağırlık|Geliş Zamanı|Toplam",
    "Pekerjaan|Mesin 1|Mesin 2|Batas Waktu|Bobot|Waktu Kedatangan|Jumlah",
    "Công việc|Máy 1|Máy 2|Hạn giao hàng|Trọng số|Thời gian sẵn sàng|Tổng cộng",
    "№ заказа|Резка|Сварка|Срок|Вес|Время поступления|Итого",
    "工件|机器1|机器2|交货期|权重|到达时间|合计",
    "ジョブ|切断|溶接|納期|重み|到着時刻|合計",
    "j|p1j|p2j|dj|wj|rj|Σ",
    "job_id|m1|m2|d|w|r|sum",
    "JobName|SawTime|DrillTime|DueDate|JobWeight|ReleaseDate|GrandTotal",
]


@pytest.mark.parametrize("words", LANGUAGES)
@pytest.mark.parametrize("case", [str, str.upper, str.lower])
@pytest.mark.parametrize("turned", [False, True])
def test_headings_are_known_in_each_language_letter_case_and_direction(words, case, turned):
    if "JobName" in words and case is not str:
        words = "Job Name|Saw Time|Drill Time|Due Date|Job Weight|Release Date|Grand Total"
    header, _, total = case(words).rpartition("|")
    rows = grid(f"{header}; 31|5|9|20|2|0; 12|7|4|30|1|3; 25|8|6|25|3|1; {total}|20|19|||")
    problem = read_grid(list(zip(*rows, strict=True)) if turned else rows)
    assert (problem.jobs, problem.times) == (("31", "12", "25"), TIMES)
    assert (problem.due, problem.weight, problem.release) == ((20, 30, 25), (2, 1, 3), (0, 3, 1))
    assert problem.warnings == ()


def test_accents_may_be_left_off():
    problem = read_grid("Tache|Scie|Four|Echeance|Agirlik|Verfuegbar; A|5|9|20|2; B|7|4|9|1", ignore=["F"])
    assert (problem.due, problem.weight) == ((20, 9), (2, 1))


def test_our_own_table_may_have_any_columns_in_any_order():
    columns = {"Job": ["Gear", "Cog", "Pin"], "Due": [20, 30, 25], "Weight": [2, 1, 3], "Lark": [5, 7, 8]}
    for order in (order for size in range(1, 5) for order in permutations(columns, size) if "Lark" in order):
        rows = [[*order, "Wren", "Release"], *zip(*(columns[name] for name in order), [9, 4, 6], strict=True)]
        problem = read_grid(rows)
        assert (problem.times, problem.warnings, problem.release) == (TIMES, (), None), order
        assert problem.due == ((20, 30, 25) if "Due" in order else None)
        assert problem.jobs == (("Gear", "Cog", "Pin") if "Job" in order else ("1", "2", "3"))


@pytest.mark.parametrize(
    "names",
    [
        "Total|Sum|Max",
        "A|B|Total",
        "M6|M8|M10",
        "Start|End|Job",
        "Press|Mill|Gear",
        "=1+1|007|a*?~",
        "A|Due|B",
    ],
)
def test_a_job_does_not_vanish_on_a_word_alone(names):
    jobs = names.split("|")
    problem = read_grid([["Job", "Saw", "Drill"], *([job, *t] for job, t in zip(jobs, TIMES, strict=True))])
    assert (list(problem.jobs), problem.times, problem.warnings) == (jobs, TIMES, ())


def test_a_name_with_a_total_word_in_it_has_to_be_an_exact_sum():
    jobs = "Job|Saw|Drill; Max 1|5|9; Max 2|7|4; Max 3|7|9"
    assert read_grid(f"{jobs}; Total week 1|19|22").jobs == ("Max 1", "Max 2", "Max 3")


def test_small_tables_may_add_up_by_chance():
    problem = read_grid("Job|M1|M2|M3; A|1|1|2; B|1|2|3; C|2|1|3; D|4|4|8")
    assert problem.times == ((1, 1, 2), (1, 2, 3), (2, 1, 3), (4, 4, 8))


def test_a_total_in_an_unknown_word_shows_by_its_sums():
    problem = read_grid("Job|M1|M2|Yhteensä; A|5|9|14; B|7|4|11; C|8|6|14; D|1|1|2")
    assert problem.machines == ("M1", "M2")
    assert "Yhteensä" in warned(problem)


@pytest.mark.parametrize(
    "heading",
    [
        *(
            "Price",
            "Unit cost",
            "Priority",
            "Setup",
            "Setup M2",
        ),
        *(
            "Amount",
            "Quantity made",
            "Weight (kg)",
            "Net weight",
            "Length mm",
            "Total",
            "Tardiness",
            "Preço",
        ),
    ],
)
def test_a_misleading_column_is_never_silently_a_machine(heading):
    table = f"Job|Saw|{heading}|Drill; A|5|3|9; B|7|1|4; C|8|1|6"
    problem = read_grid(table)
    assert (problem.times, problem.weight) == (TIMES, None)
    assert heading in warned(problem)
    assert read_grid(table, machines=["Saw", heading]).times == ((5, 3), (7, 1), (8, 1))


@pytest.mark.parametrize(
    "heading", ["Weight check", "Price tagging", "Final assembly", "Saw (min)", "D", "T"]
)
def test_a_machine_may_have_a_misleading_word_in_its_name(heading):
    problem = read_grid(f"Job|C|{heading}; A|5|9; B|7|4; C|8|6", unit="minutes")
    assert problem.times == TIMES
    assert all(warning.startswith("Taken as a machine") for warning in problem.warnings)


def test_a_position_that_counts_the_lines_is_no_cause_for_a_warning():
    problem = read_grid("Position|Job|Saw|Drill; 1|A|5|9; 2|B|7|4; 3|C|8|6")
    assert (problem.jobs, problem.times, problem.warnings) == (("A", "B", "C"), TIMES, ())


def test_a_special_column_is_named_with_its_effect_and_can_be_switched_off():
    table = "Job|Saw|Drill|Weight; A|5|9|2; B|7|4|; C|8|6|3"
    assert read_grid(table).weight == (2, 1, 3)
    assert "Weight: multiplies" in said(read_grid(table))
    assert read_grid(table, ignore=["weight"]).weight is None
    assert read_grid(table, ignore=["D"]).weight is None


@pytest.mark.parametrize(
    ("first", "flow", "machines", "read_as"),
    [
        ("Load", None, 2, "synchronous"),
        ("L", None, 2, "synchronous"),
        ("Cut", None, 3, "buffered"),
        ("Cut", "synchronous", 2, "synchronous"),
        ("Load", "blocking", 3, "blocking"),
    ],
)
def test_unload_is_a_machine_except_in_the_synchronous_flow(first, flow, machines, read_as):
    problem = read_grid(f"Job|{first}|Mill|Unload; A|5|9|1; B|7|4|2", flow=flow)
    assert (len(problem.machines), problem.flow) == (machines, read_as)
    assert problem.unload == ((1, 2) if machines == 2 else None)


def test_machines_can_be_named_in_the_order_of_the_line():
    problem = read_grid("Job|Drill|Rig|Saw|Due; A|9|1|5|20; B|4|1|7|9; C|6|1|8|9", machines=["saw", "B"])
    assert (problem.machines, problem.times, problem.due) == (("Saw", "Drill"), TIMES, (20, 9, 9))


def test_an_unknown_heading_in_a_flag_is_refused_with_those_there_are():
    with pytest.raises(InputError, match=r'no heading "Mill" to ignore\. It has: "Job", "Saw"'):
        read_grid("Job|Saw; A|5; B|7", ignore=["Mill"])


def test_times_of_day_are_left_out_with_a_warning():
    problem = read_grid("Job|Saw|Due; A|5|14:00; B|7|16:30")
    assert (problem.machines, problem.due) == (("Saw",), None)
    assert '"Due" is left out' in warned(problem)


def test_repeated_job_names_are_told_apart():
    problem = read_grid("Job|Saw|Drill; Gear|5|9; Gear|7|4; Gear (2)|8|6")
    assert (problem.jobs, problem.times) == (("Gear", "Gear (3)", "Gear (2)"), TIMES)
    assert "share a name" in warned(problem)


def test_numbers_under_a_label_word_among_the_machines_are_not_dropped_silently():
    problem = read_grid([["Task", "Design", "Code", "Test"], ["A", 3, 5, 2], ["B", 2, 8, 3], ["C", 4, 1, 1]])
    assert any('"Code"' in warning and "--machines" in warning for warning in problem.warnings)


@pytest.mark.parametrize("heading", ["Prénom", "PRE NOM:", "pre\u0301nom", "#prénom_", "Prénom°"])
def test_a_heading_is_known_whatever_its_case_accents_and_punctuation(heading):
    assert heading_key(heading) == "prenom"


def test_only_its_accent_makes_do_an_unloading_time():
    table = "Job|L|Saw|{}; A|1|5|2; B|2|3|4"
    assert read_grid(table.format("Dỡ")).unload == (2, 4)
    assert read_grid(table.format("Do")).unload is None
