"""`maxclique thin`."""

import codecs
import datetime
import gzip
import itertools

import numpy as np
import pytest
from support import Optional

import maxclique as mc
from maxclique._core import whole_rows

openpyxl, pa, parquet = map(Optional, ("openpyxl", "pyarrow", "pyarrow.parquet"))

# On the equator, 0.03 degrees are 3.3 km. So Middle conflicts with West and with East.
HEADER = "code,name,latitude,longitude,people\n"
WEST, MIDDLE = '007,"West, ""old""",0.00,179.97,1200\n', "008,Middle,0,-180,5000\n"
EAST, FAR = "009,=1+1,0,-179.97,900\n", "010,Zoë,45.5,9.25,10\n"
PLACES, KEPT = HEADER + WEST + MIDDLE + EAST + FAR, HEADER + WEST + EAST + FAR
TYPED = [
    ("code", "name", "latitude", "longitude", "people"),
    ("007", 'West, "old"', 0, 179.97, 1200),
    ("009", "=1+1", 0, -179.97, 900),
    ("010", "Zoë", 45.5, 9.25, 10),
]


@pytest.fixture
def thin(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(content, *flags, distance=5):
        (tmp_path / "in").write_bytes(content.encode() if isinstance(content, str) else content)
        return cli("thin", "in", "--distance", distance, *flags)

    return run


def test_rows_come_out_unchanged_and_in_order(thin, cli):
    outcome = thin(PLACES)
    assert (outcome.exit_code, outcome.stdout_bytes) == (0, KEPT.encode())
    assert "3 of 4 rows (proven optimal)" in outcome.stderr
    assert "more than 5 km (haversine, by latitude and longitude)" in outcome.stderr
    assert cli("thin", "-", "--distance", 5, stdin=PLACES).stdout == KEPT
    assert thin(HEADER).stdout == HEADER
    heaviest = thin(PLACES, "--weight", "People")
    assert heaviest.stdout == HEADER + MIDDLE + FAR
    assert "5,010 (proven optimal)" in heaviest.stderr
    assert "rules out 1 of" in thin(PLACES.replace(",10\n", ",0\n"), "--weight", "people").stderr


def test_priority_chooses_among_the_most_rows(thin):
    assert thin(PLACES, "--priority", "people").stdout == KEPT
    outcome = thin(PLACES + (larger := "011,Next,45.5,9.26,11\n"), "--priority", "people")
    assert outcome.stdout == KEPT.replace(FAR, larger)
    assert "priority: 2,111" in outcome.stderr


@pytest.mark.parametrize(
    ("flags", "names"),
    [
        ("--max-size 2 --priority value", "ac"),
        ("--weight value --budget cost=0.3", "bcd"),
        ("--weight value --quota side=1", "ab"),
        ("--weight value --quota side=1 --budget cost=0.3", "bc"),
    ],
)
def test_limits(flags, names, thin):
    rows = "a,0,9,0.3,north", "b,10,3,0.1,south", "c,20,7,0.1,north", "d,30,2,0.1,south"
    outcome = thin("\n".join(["id,x,value,cost,side", *rows]), "--coordinates=x", *flags.split())
    assert "".join(row[0] for row in outcome.stdout.split()[1:]) == names


def semicolons(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r").encode("cp1252"),
        lambda text: text.replace("\n", "\r\r\n").replace("Zoë", '"two\r\nlines"').encode(),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: semicolons(text).encode(),
        lambda text: text.replace(",", " | ").replace("-", "\N{MINUS SIGN}").encode(),
        lambda text: text.replace("latitude,longitude", "decimalLatitude,stop_lon").encode(),
        lambda text: text.replace("\n", ",\n").replace("Zoë", '"Z" ' + "ë" * 200_000).encode(),
    ],
)
def test_a_file_keeps_the_way_it_was_saved(save, thin, tmp_path):
    outcome = thin(save(PLACES), "--output", "kept.txt")
    assert "3 of 4 rows" in outcome.stdout
    assert (tmp_path / "kept.txt").read_bytes() == save(KEPT)


def test_titles_comments_and_empty_rows_are_passed_over(thin):
    padded = "sep=,\nBy lat, long\nPlaces; 2020,,,,\n\n" + PLACES.replace(
        EAST, ",,,,\n# a note\n" + EAST
    )
    assert thin(codecs.BOM_UTF8 + padded.rstrip().encode()).stdout == KEPT
    assert thin(gzip.compress(PLACES.encode())).stdout == KEPT
    short = thin(PLACES.replace(",10\n", "\n"))
    assert "line 5: the row has only 4 of 5 cells" in short.stderr


@pytest.mark.parametrize(
    ("content", "flags", "kept"),
    [
        ("x,y\n0,0\n3,4\n6,8\n", "--coordinates x,y", "x,y\n0,0\n6,8\n"),
        ("x,y\n0,0\n3,4\n6,8\n", "--coordinates x,y --metric manhattan", "x,y\n0,0\n3,4\n6,8\n"),
        ("a,0\nb,5\nc,10\n", "--coordinates 1", "a,0\nc,10\n"),
        ("t\n0\n4,5\n5,5\n", "--coordinates t", "t\n0\n5,5\n"),
        ("x;n\n1.000;a\n4.000;b\n7.000;c\n", "--coordinates x", "x;n\n1.000;a\n7.000;c\n"),
        (PLACES, "--coordinates longitude,latitude", KEPT),
        (PLACES.replace("latitude,longitude", "a,b"), "--coordinates a,b --metric haversine", None),
        ("aaaaaaa\naaaa\nb\n", "--coordinates 0 --no-header --metric levenshtein", "aaaaaaa\nb\n"),
        ("w\n000000\n000111\n111111\n", "--coordinates w --metric hamming", "w\n000000\n111111\n"),
    ],
)
def test_columns_and_metrics(content, flags, kept, thin):
    assert thin(content, *flags.split()).stdout == (kept or content.replace(MIDDLE, ""))


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("", "", "the file is empty"),
        ("x,y\n1,2\n", "", "no columns are named as latitude and longitude; set --coordinates"),
        ("a_lat,b_lat,lon\n1,2,3\n", "", "several columns are named as latitude"),
        (PLACES, "--weight size", "no column is named 'size'; the table has 'code', 'name'"),
        (PLACES, "--coordinates latitude,longitude,people", "set --metric"),
        (PLACES, "--coordinates name --metric hamming", "line 3: the row has 6 letters"),
        (PLACES, "--coordinates 1 --metric levenshtein", "Set --header or --no-header"),
        (PLACES, "--budget longitude=3", "--budget longitude"),
        (PLACES, "--sheet 1", "this is no workbook"),
        (PLACES, "--output in", "would overwrite"),
        (PLACES, "--output kept.ods", "can be saved as .csv"),
        (PLACES.replace("45.5", ""), "", "line 5: the row has no value in the column 'latitude'"),
        (PLACES.replace("45.5", "45°N"), "", "line 5: the row has '45°N' in the column 'latitude'"),
        (PLACES.replace("45.5", "95.5"), "", "line 5: the row has the latitude 95.5"),
        (PLACES.replace("Zoë", "Zoë, 3"), "", "line 5: the row has 6 cells, and the first has 5"),
        (PLACES.replace("1200", '"1,200"'), "--weight people", "thousands or decimals"),
        (semicolons(PLACES).replace("1200", "1.200"), "--weight people", "thousands or decimals"),
    ],
)
def test_faults_are_named(content, flags, message, thin):
    outcome = thin(content, *flags.split())
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert message.lower() in outcome.stderr.lower()


def test_numbers_are_read_as_python_reads_them():
    rng = np.random.default_rng(0)
    texts = [f"{x:.{rng.integers(20)}{rng.choice(list('fe'))}}" for x in rng.normal(0, 999, 2000)]
    assert whole_rows.numbers([x.encode() for x in texts])[0].tolist() == list(map(float, texts))
    assert np.isnan(whole_rows.numbers([b"", b"-", b".", b"1_0", b"1.2.3", b"\xff"])[0]).all()


def cells_of(path):
    if path.suffix == ".parquet":
        table = parquet.read_table(path)
        return [tuple(table.column_names), *(tuple(row.values()) for row in table.to_pylist())]
    rows = list(openpyxl.load_workbook(path).active)
    assert "f" not in {cell.data_type for row in rows for cell in row}
    return [tuple(cell.value for cell in row) for row in rows]


@pytest.mark.parametrize("suffixes", list(itertools.product([".xlsx", ".parquet"], repeat=2)))
def test_text_stays_text_from_one_format_to_the_next(suffixes, thin, tmp_path):
    for library in ("python_calamine", "openpyxl", "pyarrow"):
        pytest.importorskip(library)
    first, second = (tmp_path / f"{i}{suffix}" for i, suffix in enumerate(suffixes))
    assert thin(PLACES, "--output", first, distance=1).exit_code == 0
    assert thin(first.read_bytes(), "--output", second).exit_code == 0
    assert cells_of(second) == TYPED
    assert thin(first.read_bytes(), "--output", "kept.tsv.gz").exit_code == 0
    assert '007\t"West, ""old' in gzip.decompress((tmp_path / "kept.tsv.gz").read_bytes()).decode()


def test_a_workbook_with_titles_dates_and_errors(thin, tmp_path):
    pytest.importorskip("python_calamine")
    book, day = openpyxl.Workbook(), datetime.datetime(2020, 1, 2, 3, 4)
    book.active.append(["notes"])
    rows = [("lat", "lon", "seen", "size"), (1, "2", day, 1), (3, 4, True, "#DIV/0!")]
    sheet = book.create_sheet("Sites")
    for row in (["Survey"], [], *rows):
        sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    assert "choose one with --sheet" in thin(content := path.read_bytes()).stderr
    assert "D5 holds an error" in thin(content, "--sheet", "sites", "--weight", "size").stderr
    assert "left empty: the cell D5" in thin(content, "--sheet", "sites", "-o", path).stderr
    assert cells_of(path) == [*rows[:2], (3, 4, True, None)]


def test_parquet_keeps_its_types_and_may_hold_vectors(thin, tmp_path):
    columns = {"v": [[1, 0], [1, 1], [0, 1]], "id": pa.array([2**62, 2, None], pa.uint64())}
    parquet.write_table(table := pa.table(columns | {"x": [0.1 + 0.2] * 3}), "all.parquet")
    content, *flags = (tmp_path / "all.parquet").read_bytes(), "--coordinates=v", "--metric=cosine"
    for name in ("kept.parquet", "kept.xlsx"):
        assert thin(content, *flags, "-o", name, distance=0.5).exit_code == 0
    assert parquet.read_table("kept.parquet") == table.take([0, 2])
    assert cells_of(tmp_path / "kept.xlsx")[1] == ("[1, 0]", str(2**62), 0.1 + 0.2)


def test_rows_that_cannot_be_saved_are_printed(thin, tmp_path):
    pytest.importorskip("openpyxl")
    outcome = thin(PLACES.replace("Zoë", "Z\a"), "--output", "kept.xlsx")
    assert (outcome.exit_code, outcome.stdout) == (2, KEPT.replace("Zoë", "Z\a"))
    assert "control character" in outcome.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in"]


def test_a_stop_keeps_rows_that_are_apart_and_says_how_many_more_are_possible(thin, monkeypatch):
    points = np.random.default_rng(0).integers(40, size=(1500, 3))
    content = "x,y,z\n" + "".join(f"{x},{y},{z}\n" for x, y, z in points)
    solve = mc.max_independent_set

    def interrupt(_):
        raise KeyboardInterrupt

    stopped = thin(content, "--coordinates=x,y,z", "--time-limit=0.05", distance=7)
    monkeypatch.setattr(mc, "max_independent_set", lambda x, **_: solve(x, progress=interrupt))
    interrupted = thin(content, "--coordinates=x,y,z", distance=7)
    for outcome, status in ((stopped, 0), (interrupted, 130)):
        kept = np.loadtxt(outcome.stdout.splitlines(), delimiter=",", skiprows=1, ndmin=2)
        assert (outcome.exit_code, mc.Graph.from_points(kept, at_most=7).n_edges) == (status, 0)
        assert f"{len(kept)} of 1,500 rows (not proven" in outcome.stderr
        assert "possible: at most" in outcome.stderr
