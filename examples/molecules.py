"""A set of molecules with no two alike.

Two molecules conflict if the Tanimoto similarity of their fingerprints is 0.25 or more. RDKit's
greedy picker answers the same question, and is shown for comparison. The compounds are from the
open database of the US National Cancer Institute, as RDKit ships them. It needs
`pip install rdkit`.
"""

from pathlib import Path

from rdkit import Chem, RDConfig, RDLogger
from rdkit.Chem import Draw, rdFingerprintGenerator
from rdkit.SimDivFilters.rdSimDivPickers import LeaderPicker

import maxclique as mc

RDLogger.DisableLog("rdApp.*")  # A few of the structures are invalid.
lines = Path(RDConfig.RDDataDir, "NCI", "first_5K.smi").read_text().splitlines()
molecules = [x for x in (Chem.MolFromSmiles(line.split()[0]) for line in lines) if x]
fingerprints = rdFingerprintGenerator.GetMorganGenerator(radius=2).GetFingerprints(molecules)

alike = mc.Graph.from_points(fingerprints, at_most=0.75, metric="tanimoto")
picked = mc.max_independent_set(alike, time_limit=2)
greedy = LeaderPicker().LazyBitVectorPick(fingerprints, len(molecules), 0.75)
print(f"picked {picked.size} of {len(molecules):,}; at most {picked.upper_bound} are possible")
print(f"RDKit's LeaderPicker picks {len(greedy)}")

some = [molecules[i] for i in picked.indices[:: picked.size // 12][:12]]
options = Draw.MolDrawOptions()
options.drawMolsSameScale = False
Draw.MolsToGridImage(some, 4, (200, 160), drawOptions=options).save("molecules.png")
