"""The tables of PLINK and KING, in which a person's id need only be unique within a family."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from maxclique._common.types import Indices
from maxclique._core.names import renumber
from maxclique._interop.headings import plain

UNNAMED_VARIANTS = (
    "PLINK writes '.' for every variant without an id, so they would become one vertex; "
    "give each variant an id"
)
_OF_KING = {"kinship", "nsnp", "propibd", "ibd1seg"}


def family_columns(
    headings: Iterable[bytes | str], ends: Sequence[int], are_chosen: bool
) -> tuple[int, int] | None:
    """The family of each end. Elsewhere a lone FID numbers the features of a map."""
    names = list(map(plain, headings))
    sides = [names[end][-1] for end in ends if re.fullmatch("i?id[12]", "".join(names[end:][:1]))]
    if len(sides) < 2 and are_chosen:
        return None
    if {"fid1", "fid2"} <= {*names}:
        first, second = (names.index(f"fid{side}") for side in (sides if sides[1:] else "12"))
        return (first, second) if {first, second}.isdisjoint(ends) else None
    is_king = len(sides) == 2 and "fid" in names and not _OF_KING.isdisjoint(names)
    return (names.index("fid"),) * 2 if is_king else None


def number_people(ids: Indices, families: Indices) -> tuple[Indices, list[int], list[int]]:
    """In order of appearance. Also returns the id and the family of each person."""
    keys, numbers = np.unique(ids.astype(np.int64) << 32 | families, return_inverse=True)
    people = np.ascontiguousarray(numbers, np.int32).reshape(ids.shape)
    keys = keys[renumber(people.reshape(-1), len(keys))]
    return people, (keys >> 32).tolist(), (keys & 0xFFFFFFFF).tolist()


def family_of_each(ids: Indices, families: Indices) -> Indices | None:
    """By the number of the id. None if some id is in two families."""
    family = np.zeros(ids.max(initial=0) + 1, np.int32)
    family[ids] = families
    return family if np.array_equal(family[ids], families) else None


def are_variants(headings: Sequence[bytes | str], ends: Sequence[int]) -> bool:
    return all(
        re.fullmatch("(snp|id)[ab]", plain(x)) for i in ends for x in headings[i:][:1] or [""]
    )
