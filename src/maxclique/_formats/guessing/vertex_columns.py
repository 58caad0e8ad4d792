"""The layout of a table of vertices: its header, and the columns of ids, weights and labels."""

from __future__ import annotations

from collections.abc import Callable, Container
from typing import NamedTuple

from maxclique._formats.cells import is_number
from maxclique._formats.guessing.lookalikes import VERTEX_HEADINGS
from maxclique._formats.guessing.table import Row, Table, safe_split
from maxclique._formats.source import Source, quote
from maxclique._interop.headings import is_index, named_ends, plain

_MOST_TITLE_ROWS = 12
_SEXES = (b"0", b"1", b"2", b"-9", b"NA")


class VertexColumns(NamedTuple):
    header: list[bytes] | None
    body: list[Row]
    ids: int
    weights: int | None
    labels: int | None
    families: int | None


def find_vertex_columns(
    source: Source, table: Table, known: Container[str], are_integers: bool
) -> VertexColumns:
    """`known` holds the labels of the graph, as text."""

    def is_known(cell: bytes) -> bool:
        return source.decode([cell])[0] in known

    if not table.rows:
        raise source.error("the table of vertices is empty")
    header, body = _split_off_header(source, table, is_known, are_integers)
    if header is None and _is_fam(body, is_known, source.families is not None):
        header = [b"FID", b"IID", b"PAT", b"MAT", b"SEX", b"PHENOTYPE"]
    names = list(map(plain, header or []))
    if len(names) > 1 and named_ends(names):
        raise source.error("this is a table of edges, and not one for the option vertices")
    if body and len(names) + 1 == len(body[0].cells) and header:  # R leaves out that of row names.
        header, names = [b"", *header], ["", *names]
    weights = names.index("weight") if "weight" in names else None
    usual = [names.index(name) for name in ("iid", *VERTEX_HEADINGS) if name in names]
    others = [i for i, name in enumerate(names) if i != weights and not is_index(name)]
    # Edges may refer to any of several columns, such as a number or a name.
    ids = max(
        usual or others[:1] or [0],
        key=lambda column: sum(any(map(is_known, row.cells[column : column + 1])) for row in body),
    )
    labels = None
    if (wanted := source.options.label) is not None:
        labels = find_column(source, header, wanted, " (option label)")
    has_families = "fid" in names and names[ids] in ("iid", "id") and source.families is not None
    families = names.index("fid") if has_families else None
    return VertexColumns(header, body, ids, weights, labels, families)


def find_column(source: Source, header: list[bytes] | None, wanted: str, asker: str) -> int:
    if plain(wanted.encode()) not in (names := list(map(plain, header or []))):
        listing = ", ".join(map(quote, (header or [])[:20])) or "no header"
        raise source.error(f"there is no column {wanted!r}{asker}; it has {listing}")
    return names.index(plain(wanted.encode()))


def _is_fam(rows: list[Row], is_known: Callable[[bytes], bool], are_people: bool) -> bool:
    """PLINK's table of people has no header: family, id, father, mother, sex and phenotype."""
    if not all(len(row.cells) == 6 and row.cells[4] in _SEXES for row in rows):
        return False
    n_families, n_ids = (sum(is_known(row.cells[i]) for row in rows) for i in (0, 1))
    return are_people or n_ids >= n_families


def _split_off_header(
    source: Source, table: Table, is_known: Callable[[bytes], bool], are_integers: bool
) -> tuple[list[bytes] | None, list[Row]]:
    rows = table.rows
    usual = {*VERTEX_HEADINGS, "iid", "weight", plain((source.options.label or "id").encode())}
    for index, row in enumerate(rows[:_MOST_TITLE_ROWS]):
        if is_known(row.cells[0]):
            break
        if named_ends(row.cells) or not usual.isdisjoint(map(plain, row.cells)):
            return row.cells, rows[index + 1 :]
    top, below = rows[0].cells, rows[1:]
    for comment in table.comments[-1:]:
        names = safe_split(comment.lstrip(b"#% "), table.delimiter)
        if len(names) == len(top) and not usual.isdisjoint(map(plain, names)):
            return names, rows
    if is_known(top[0]) or is_number(top[0]) or any(map(is_number, top[1:])):
        return None, rows
    if are_integers or any(is_number(cell) for row in below[:1] for cell in row.cells[1:]):
        return top, below
    raise source.error(
        f"{quote(top[0])} may be a heading or a vertex without edges; head the column with id",
        rows[0].line,
    )
