"""`python -m bench fetch`, against a server of our own."""

import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from pathlib import Path

import pytest
from support import known_rows, needs_graphs

from bench import catalogue, fetch

# The digest is what `git hash-object` prints for that content.
CONTENT, DIGEST = b"p edge 2 1\ne 1 2\n", "55ab74b6fc313017d2fb54705b8db6ab4f5dbef0"


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The server's address, and the folder from which it serves the graphs "one" and "two"."""
    (folder := tmp_path / "site/instances/clique").mkdir(parents=True)
    rows = [{"file": f"dimacs/{x}.clq", "folder": "clique", "blob": DIGEST} for x in ("one", "two")]
    monkeypatch.setattr(fetch, "published", lambda _: rows)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        yield f"http://127.0.0.1:{server.server_port}", folder
        server.shutdown()
        thread.join()


@pytest.mark.parametrize(("first", "cause"), [(None, "404"), (CONTENT[:-1], "wrong digest")])
def test_only_whole_files_are_kept_and_only_missing_ones_fetched(bench, served, first, cause):
    address, folder = served
    (folder / "two.clq").write_bytes(CONTENT)
    if first:
        (folder / "one.clq").write_bytes(first)
    outcome = bench("fetch", "--source", address)
    assert (outcome.exit_code, cause in outcome.stderr) == (2, True)
    assert [path.name for path in Path("bench-graphs/dimacs").iterdir()] == ["two.clq"]
    (folder / "two.clq").rename(folder / "spare")
    (folder / "one.clq").write_bytes(CONTENT)
    assert bench("fetch", "--source", address).exit_code == 0
    assert [path.read_bytes() for path in Path("bench-graphs/dimacs").iterdir()] == [CONTENT] * 2


def test_a_bad_source_is_one_error(bench):
    outcome = bench("fetch", "--source", "nowhere")
    assert (outcome.exit_code, outcome.stderr.count("error: cannot get nowhere/")) == (2, 1)


@needs_graphs
def test_the_shipped_values_agree_with_those_of_the_graphs():
    shipped = catalogue.shipped()
    rows = [row for row in known_rows() if row["file"].startswith(("dimacs/", "bhoslib/"))]
    assert len(rows) > 90
    for row in rows:
        entry = shipped[catalogue.name_of(row["file"])]
        assert (entry.best, entry.edges) == (int(row["best"]), int(row["edges"]))
        assert (entry.problem, entry.proven) == (row["problem"], row["proven"] == "yes")
