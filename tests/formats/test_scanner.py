"""The compiled scanner of tables gives what the plain reader gives, messages included."""

import io
import random
import warnings

import numpy as np
import pytest
from support import spy

import maxclique as mc
from maxclique._core.names import Names
from maxclique._formats import rows, source

PLAIN = ["ash", "elm", "oak", "fir", "Zoë", "Юля", "a_rather_long_name_1", "a_rather_long_name_2"]
ODD = [
    "#tag",
    "a #b",
    "# c",
    "%d",
    "x y",
    'q"r',
    "{k",
    "7",
    "007",
    "1.0",
    "NA",
    "'=1",
    "",
    " ",
    "a,b",
]
ODD += ["two\nlines", "\ufeffash", "v\vw", "\fz", "source", "t;u", "a\tb", '"', "#", "-3", "1e3"]
SCORES = [
    "0",
    "1",
    "-0.5",
    "0.25",
    ".5",
    "3.",
    "1e-2",
    "0.30000000000000004",
    "",
    "NA",
    "nan",
    "+2",
]
ODD_SCORES = ["inf", "0,5", "1,234", "high", "TRUE", "1e", "1e+", "--1", "1.2.3", "9" * 70]
ODD_LINES = [
    "",
    " ",
    "# note",
    "%",
    "#x",
    ",,",
    "\t",
    '""',
    "lone",
    '"open',
    '"a"b,c',
    "\v",
    " # r",
]


class Declining:
    """Leaves every row to Python."""

    def __init__(self, *_, **__):
        pass

    def accept_tags(self):
        pass

    def accept_marks(self, *_):
        pass

    def scan(self, _, start):
        return start, 0, np.empty((0, 2), np.int32), np.empty(0)


def random_table(rng):
    delimiter, oddness = (
        rng.choice([",", ",", "\t", ";", "|", " "]),
        rng.choice([0, 0.01, 0.05, 0.2]),
    )
    names = PLAIN if rng.random() < 0.8 else [*map(str, range(9)), "2.0"]
    quoting, n_more = rng.choice([0, 0.2, 1]), rng.choice([0, 1, 1, 2])
    has_attributes = delimiter == " " and n_more == 1 and rng.random() < 0.5

    def cell(usual, odd):
        text = rng.choice(odd if rng.random() < oddness else usual)
        if rng.random() < quoting or (
            any(c in text for c in f'\n"{delimiter}') and rng.random() < 0.8
        ):
            text = '"' + text.replace('"', '""') + '"'
        return "".join(rng.choice(" \t") * (rng.random() < oddness) + x for x in (text, ""))

    lines = [delimiter.join(["source", "target", "score", "note"][: 2 + n_more])]
    lines = lines * (not has_attributes and rng.random() < 0.8)
    for _ in range(rng.randint(1, 40)):
        row = [cell(names, ODD), cell(names, ODD), cell(SCORES, ODD_SCORES), cell(PLAIN, ODD)]
        if has_attributes:
            row[2] = rng.choice(["{}", f"{{'a': 'b', 'score': {rng.choice(SCORES)}}}"])
        lines.append(delimiter.join(row[: 2 + n_more]) + " # r" * (rng.random() < oddness / 4))
        if rng.random() < oddness / 2:
            lines.append(rng.choice([*ODD_LINES, lines[0]]))
    options = rng.choice([{}, {}, {"header": True}, {"columns": (1, 0)}, {"format": "edgelist"}])
    if n_more and rng.random() < 0.5:
        options = options | {
            "at_least": rng.choice([0, 0.25]),
            "score": rng.choice([None, "score"]),
        }
    return rng.choice(["\n", "\r\n"]).join(lines).encode(), options


def outcome(content, options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            graph = mc.read(io.BytesIO(content), **options)
        except mc.GraphFormatError as error:
            return str(error)
    found = graph.labels, graph.edge_indices().tolist(), graph._storage.loops.tolist()
    return found, [str(warning.message) for warning in caught]


@pytest.mark.parametrize("seed", range(6))
def test_the_scanner_equals_the_plain_reader(monkeypatch, seed):
    rng, n_read = random.Random(seed), 0
    monkeypatch.setattr(source, "CHUNK_BYTES", rng.choice([50, 300, 1 << 20]))
    by_python = spy(monkeypatch, rows.Body, "_add_plain")
    tables = [random_table(rng) for _ in range(250)]
    fast, n_declined = [outcome(*table) for table in tables], len(by_python)
    monkeypatch.setattr(rows, "RowScanner", Declining)
    for table, found in zip(tables, fast, strict=True):
        assert found == outcome(*table), table
        n_read += not isinstance(found, str)
    assert n_read > 80
    assert 0 < 10 * n_declined < len(by_python)


@pytest.mark.parametrize(
    "row",
    ['"{0}","{1}"', "é{0},é{1}", '"a ""{0}""","a ""{1}"""', "#t{0},#t{1}", 'n{0},n{1},"a\nnote"'],
)
def test_python_sees_no_ordinary_row(monkeypatch, row):
    by_python = spy(monkeypatch, rows.Body, "_add_plain")
    header = "source,target,note\n" if "note" in row else "source,target\n"
    text = header + "".join(row.format(i, i + 1) + "\n" for i in range(3000))
    with warnings.catch_warnings(action="ignore"):
        assert mc.read(io.StringIO(text)).n_edges == 3000
    assert len(by_python) <= 1


def test_names_that_differ_in_one_place_or_in_length():
    texts = [b"p" * n for n in range(300)]
    texts += [b"p" * i + b"q" + b"p" * (n - i) for n in range(70) for i in range(n + 1)]
    names = Names()
    assert [names.number_one(text) for text in texts * 2] == [*range(len(texts))] * 2
    assert names.listed() == texts


def test_scores_are_rounded_as_python_rounds_them():
    rng = random.Random(0)
    for _ in range(300):
        spelling = f".{rng.randint(0, 17)}{rng.choice('fe')}"
        score = format(rng.uniform(-1, 1) * 10 ** rng.randint(-3, 9), spelling)
        table = io.StringIO(f"source,target,score\na,b,{score}\n")
        assert mc.read(table, at_least=float(score), at_most=float(score)).n_edges == 1
