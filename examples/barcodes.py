"""DNA barcodes that survive a misread letter.

Tags that are three edits apart can still be told apart after one letter is changed, lost or added.
The candidates have six letters, half of them G or C, and none three times in a row. It needs
`pip install matplotlib`.
"""

import re
from itertools import product

import matplotlib.pyplot as plt

import maxclique as mc

words = ["".join(letters) for letters in product("ACGT", repeat=6)]
words = [x for x in words if x.count("G") + x.count("C") == 3 and not re.search(r"(.)\1\1", x)]

confusable = mc.Graph.from_points(words, at_most=2, metric="levenshtein")
result = mc.max_independent_set(confusable, time_limit=2)
tags = [words[i] for i in result.indices]
print(f"{result.size} barcodes of {len(words):,} words; at most {result.upper_bound} are possible")
print(*tags[:8], "...")

figure, axes = plt.subplots(figsize=(9, 2), layout="constrained")
letters = [["ACGT".index(tag[place]) for tag in tags] for place in range(6)]
axes.imshow(letters, cmap="Pastel1", vmax=8, aspect="auto")
for column, row in product(range(len(tags)), range(6)):
    axes.text(column, row, tags[column][row], ha="center", va="center", size=8)
axes.set(title="Each column is a barcode", xticks=[], yticks=[])
figure.savefig("barcodes.png")
