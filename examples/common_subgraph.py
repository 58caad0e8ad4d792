"""The largest common subgraph of two molecules.

A vertex maps an atom of one molecule to an atom of the same element in the other. Two such pairs
are adjacent if their atoms are bonded alike on both sides, or on neither. A maximum clique is then
a largest common induced subgraph, which need not be connected. It needs `pip install rdkit`.
"""

import numpy as np
from rdkit import Chem
from rdkit.Chem import Draw

import maxclique as mc

DRUGS = {
    "diazepam": "CN1C(=O)CN=C(c2ccccc2)c2cc(Cl)ccc21",
    "alprazolam": "Cc1nnc2CN=C(c3ccccc3)c3cc(Cl)ccc3-n12",
}
molecules = [Chem.MolFromSmiles(smiles) for smiles in DRUGS.values()]
elements = [np.array([atom.GetAtomicNum() for atom in x.GetAtoms()]) for x in molecules]
bonds = [Chem.GetAdjacencyMatrix(x, useBO=True) for x in molecules]

first, second = np.nonzero(elements[0][:, None] == elements[1])
agree = bonds[0][np.ix_(first, first)] == bonds[1][np.ix_(second, second)]
are_distinct = (first[:, None] != first) & (second[:, None] != second)
common = mc.max_clique(agree & are_distinct, time_limit=10)
print(f"{' and '.join(DRUGS)} share {common.size} atoms ({common.status})")

shared = [atoms[common.indices].tolist() for atoms in (first, second)]
picture = Draw.MolsToGridImage(molecules, 2, (380, 340), list(DRUGS), highlightAtomLists=shared)
picture.save("common_subgraph.png")
