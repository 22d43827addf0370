"""Whatever is added to a clean table, the reader gives the same answer or asks. A clean table gets no question."""

import random
from statistics import fmean, stdev

import pytest

from tests.support.tables import read_for

TABLES = 150
ALPHABETS = ("abdeghijklmnoprstuvyäö", "бвгдежзиклмнопрстуф", "αβγδεζηθικλμνξ")


def word(rng):
    """A word of no language that the reader knows."""
    return "".join(rng.choices(rng.choice(ALPHABETS), k=rng.randint(6, 10))).capitalize()


class Table:
    """A column of results at some level, with codes and harmless columns beside it."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        count = rng.randint(4, 12)
        self.decimals = rng.randint(1, 3)
        self.level = rng.uniform(200, 900) / 10**self.decimals
        self.values = self.draw(self.level, count)
        code = rng.choice(["Q{}", "{}", "26-{:03}", word(rng) + " {}", "2026-03-{:02}"])
        self.columns = {word(rng): [code.format(n + 1) for n in range(count)]}
        self.columns["Result"] = list(map(self.written, self.values))
        if rng.random() < 0.5:
            self.columns[word(rng)] = [rng.choice(["AB", "JK"]) for _ in range(count)]
        if rng.random() < 0.5:
            self.columns[word(rng)] = [rng.choice(["", "", word(rng)]) for _ in range(count)]

    def draw(self, level, count):
        return [round(self.rng.gauss(level, level / 50), self.decimals) for _ in range(count)]

    def written(self, value, more_decimals=0):
        return f"{value:.{self.decimals + more_decimals}f}"

    def add_row(self, label, text):
        for place, (header, cells) in enumerate(self.columns.items()):
            cells.append(text if header == "Result" else "" if place else label)

    def read(self):
        rows = [self.columns, *zip(*self.columns.values(), strict=True)]
        return read_for("describe", "\n".join(map(self.rng.choice(",\t").join, rows)))


def add_footer(table):
    rng, values = table.rng, table.values
    statistics = [
        str(len(values)),
        table.written(fmean(values), rng.randint(0, 2)),
        table.written(stdev(values), rng.randint(1, 2)),
        f"{100 * stdev(values) / fmean(values):.2f}",
    ]
    for text in rng.sample(statistics, rng.randint(1, 4)):
        table.add_row(word(rng), text)
    if rng.random() < 0.5:
        table.add_row(word(rng), table.written(table.level))  # a target value


def add_second_analyte(table):
    rng, count = table.rng, len(table.values)
    others = table.draw(table.level * rng.choice([0.1, 0.5, 1.5, 3, 1000]), count)
    columns = {header: cells * 2 for header, cells in table.columns.items()}
    columns["Result"][count:] = map(table.written, others)
    columns[word(rng)] = [word(rng)] * count + [word(rng)] * count
    order = rng.choice([range(2 * count), sorted(range(2 * count), key=lambda place: place % count)])
    table.columns = {header: [cells[place] for place in order] for header, cells in columns.items()}


def add_index(table):
    rng = table.rng
    if rng.random() < 0.5:  # the results' own header is not known either
        table.columns = {word(rng) if header == "Result" else header: cells for header, cells in table.columns.items()}
    header = rng.choice([word(rng), "Reading", "Measurement", "Value", "x", ""])
    start = rng.randint(0, 1)
    columns = list(table.columns.items())
    columns.insert(rng.randint(0, len(columns) - 1), (header, [str(start + n) for n in range(len(table.values))]))
    table.columns = dict(columns)


def test_a_clean_table_gets_no_question():
    for seed in range(TABLES):
        table = Table(seed)
        reading, data = table.read()
        assert (reading.questions, reading.faults, data) == ([], [], {"values": table.values}), seed


@pytest.mark.parametrize("addition", [add_footer, add_second_analyte, add_index])
def test_an_addition_gives_the_same_answer_or_a_question(addition):
    for seed in range(TABLES):
        table = Table(seed)
        addition(table)
        reading, data = table.read()
        assert reading.questions or data == {"values": table.values}, (seed, table.columns)
