"""Random tables that pass for a plain grid of times and are none, in words that the reader mostly lacks."""

from itertools import accumulate
from random import Random
from typing import NamedTuple


class Language(NamedTuple):
    job: str
    time: str
    #: The rest are lists of words, between commas.
    machines: str
    parts: str
    #: For due dates, then for other properties of a part.
    properties: str
    #: Job, step, machine, time, and a constant.
    listed: str
    #: From, to, and the time between.
    changeover: str
    #: The start and the end of a stop; and a buffer.
    rows: str
    #: A line; and a machine's power and year.
    plant: str
    filler: str


LANGUAGES = [
    Language(
        "Auftrag",
        "Dauer",
        "Glühen,Entgraten,Beizen,Nieten",
        "Welle,Deckel,Hebel,Nabe,Bolzen,Lasche,Buchse,Ritzel",
        "Spätestens,Tiefe,Dicke,Hitze",
        "Fauf,Folge,Aggregat,Belegung,Werk",
        "Vorher,Nachher,Umbau",
        "Revision ab,Revision Schluss,Puffer",
        "Strang,Leistung,Baujahr",
        "Spalte",
    ),
    Language(
        "Pedido",
        "Tiempo",
        "Bobinado,Temple,Zunchado,Remachado",
        "Eje,Tapa,Palanca,Buje,Perno,Brida,Polea,Biela",
        "Tope,Fondo,Grosor,Calor",
        "Expediente,Paso,Puesto,Ocupación,Planta",
        "Saliente,Entrante,Limpieza",
        "Parada desde,Parada hasta,Pulmón",
        "Línea,Potencia,Fabricada",
        "Columna",
    ),
    Language(
        "Zlecenie",
        "Czas",
        "Kucie,Gratowanie,Piaskowanie,Cynkowanie",
        "Tuleja,Pokrywa,Zawias,Klamka,Kołnierz,Dźwignia,Nakrętka,Wałek",
        "Najpóźniej,Głębokość,Grubość,Ciepło",
        "Karta,Krok,Gniazdo,Obciążenie,Zakład",
        "Poprzedni,Następny,Mycie",
        "Remont od,Remont do,Bufor",
        "Linia,Moc,Rocznik",
        "Kolumna",
    ),
    Language(
        "注文",
        "時間",
        "焼入れ,面取り,めっき,圧入",
        "歯車,軸受,蓋板,金具,滑車,座金,配管,把手",
        "出荷,奥行,板厚,温度",
        "製番,手順,持場,負荷,工場",
        "前品,後品,切替",
        "修理開始,修理終了,バッファ",
        "ライン,出力,年式",
        "列",
    ),
]


class Awkward(NamedTuple):
    rows: list
    #: The problem that the table holds. No times means that it holds none.
    times: tuple | None = None
    due: tuple | None = None


class _Shop:
    def __init__(self, chance: Random):
        self.chance, self.words = chance, chance.choice(LANGUAGES)
        count, width = chance.randint(5, 8), chance.randint(2, 4)
        self.parts = self.words.parts.split(",")[:count]
        self.jobs = chance.choice([self.parts, [f"K-{number}" for number in range(11, 11 + count)]])
        self.machines = self.words.machines.split(",")[:width]
        self.times = tuple(tuple(chance.sample(range(20, 60), width)) for _ in self.jobs)

    def grid(self, *columns, times=None):
        rows = zip(self.jobs, times or self.times, strict=True)
        table = [[self.words.job, *self.machines], *([job, *row] for job, row in rows)]
        return [[*row, *(column[index] for column in columns)] for index, row in enumerate(table)]

    def numbers(self, least, most):
        return tuple(self.chance.randint(least, most) for _ in self.jobs)


def due_under_an_unknown_word(shop):
    due = shop.numbers(180, 500)
    return Awkward(shop.grid([shop.words.properties.split(",")[0], *due]), shop.times, due)


def a_constant_a_grade_or_a_rank(shop):
    count = len(shop.jobs)
    values = shop.chance.choice(
        [[40] * count, shop.numbers(1, 3), shop.chance.sample(range(1, count + 1), count)]
    )
    return Awkward(shop.grid([shop.words.properties.split(",")[1], *values]), shop.times)


def properties_beside_one_time(shop):
    columns = [[name, *shop.numbers(20, 90)] for name in shop.words.properties.split(",")[1:]]
    times = shop.numbers(20, 60)
    columns.insert(shop.chance.randint(0, 3), [shop.words.time, *times])
    return Awkward([*zip([shop.words.job, *shop.jobs], *columns, strict=True)], tuple(zip(times)))


def operations_in_unknown_words(shop):
    job, step, machine, time, plant = shop.words.listed.split(",")
    are_ids, has_steps = shop.chance.random() < 0.5, shop.chance.random() < 0.5
    rows = [[job, *[step] * has_steps, machine, time, plant]]
    for number, (name, times) in enumerate(zip(shop.jobs, shop.times, strict=True)):
        for place, (station, duration) in enumerate(zip(shop.machines, times, strict=True), 1):
            names = (700 + number, place) if are_ids else (name, station)
            rows.append([names[0], *[10 * place] * has_steps, names[1], duration, 2200])
    return Awkward(rows, shop.times)


def _changeovers(shop):
    return {
        (one, other): (one != other) * shop.chance.randint(3, 40) for one in shop.jobs for other in shop.jobs
    }


def a_list_of_changeovers(shop):
    pairs = [[*pair, time] for pair, time in _changeovers(shop).items() if time or shop.times[0][0] % 2]
    return Awkward([shop.words.changeover.split(","), *pairs])


def a_matrix_and_its_answer(shop):
    times, order = _changeovers(shop), shop.chance.sample(shop.jobs, len(shop.jobs))
    matrix = [[None, *shop.jobs], *([one, *(times[one, other] for other in shop.jobs)] for one in shop.jobs)]
    steps = [[job, times.get((before, job))] for before, job in zip([None, *order], order, strict=False)]
    return Awkward(shop.chance.choice([matrix, [[shop.words.job, shop.words.time], *steps, [], [], *matrix]]))


def starts_and_ends(shop):
    ends = [*accumulate(times[0] for times in shop.times)]
    headings = shop.words.changeover.split(",")[:2]
    return Awkward([[shop.words.job, *headings], *zip(shop.jobs, [0, *ends], ends, strict=False)])


def completion_times(shop):
    ends = [[0] * len(shop.machines)]
    for times in shop.times:
        pairs = zip(ends[-1], times, strict=True)
        ends.append([*accumulate(pairs, lambda left, pair: max(left, pair[0]) + pair[1], initial=0)][1:])
    return Awkward(shop.grid(times=ends[1:]))


def a_stop_or_a_buffer(shop):
    start, end, buffer = shop.words.rows.split(",")
    gap = [None] * (len(shop.machines) - 1)
    extra = shop.chance.choice([[[start, *gap, 70], [end, *gap, 95]], [[buffer, *[2] * len(shop.machines)]]])
    return Awkward([*shop.grid(), *extra], shop.times)


def lines_and_no_jobs(shop):
    line = shop.words.plant.split(",")[0]
    rows = [
        [f"{line} {name}", each, shop.chance.randint(9, 40)]
        for name in "AB"
        for each in shop.words.machines.split(",")
    ]
    return Awkward([[line, shop.words.listed.split(",")[2], shop.words.time], *rows])


def machines_and_no_jobs(shop):
    rows = [
        [f"M{number}", shop.chance.randint(4, 30), shop.chance.randint(1995, 2025)] for number in range(1, 6)
    ]
    return Awkward([[None, *shop.words.plant.split(",")[1:]], *rows])


def filler_headings(shop):
    rows = shop.chance.choice([shop.times, [*zip(*shop.times, strict=True)]])
    return Awkward(
        [[f"{shop.words.filler}{number + 1}" for number in range(len(rows[0]))], *rows], shop.times
    )


KINDS = [
    due_under_an_unknown_word,
    a_constant_a_grade_or_a_rank,
    properties_beside_one_time,
    operations_in_unknown_words,
    a_list_of_changeovers,
    a_matrix_and_its_answer,
    starts_and_ends,
    completion_times,
    a_stop_or_a_buffer,
    lines_and_no_jobs,
    machines_and_no_jobs,
    filler_headings,
]


def ordinary(shop):
    return Awkward(shop.grid(), shop.times)


def write_awkward(kind, seed):
    return kind(_Shop(Random(seed)))
