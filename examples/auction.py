"""The winners of an auction, with a certificate.

Each bid asks for a block of plots. A plot is sold at most once, and a bidder wins at most one bid.
So each plot and each bidder is a group of bids of which at most one can win, and the winners are a
heaviest independent set. The bids are made up. It needs `pip install matplotlib`.
"""

from collections import defaultdict

import matplotlib.pyplot as plt
import numpy as np

import maxclique as mc

SIDE, BIDS, BIDDERS = 12, 400, 60
rng = np.random.default_rng(0)
sizes = rng.integers(1, 5, (BIDS, 2))
corners = rng.integers(0, SIDE + 1 - sizes)
bidders = rng.integers(BIDDERS, size=BIDS)
prices = np.round(100 * sizes.prod(axis=1) * rng.uniform(0.7, 1.3, BIDS), 2)

groups: dict[object, list[int]] = defaultdict(list)
for bid in range(BIDS):
    groups["bidder", bidders[bid]].append(bid)
    for offset in np.ndindex(*sizes[bid]):
        groups["plot", *(corners[bid] + offset)].append(bid)
graph = mc.as_graph(mc.Graph.from_groups(groups.values()), weight=dict(enumerate(prices)))

winners = mc.max_independent_set(graph, weight=True, certificate="auction.cert")
print(f"{winners.size} of {BIDS} bids win, and pay {winners.weight:,.2f}")

# A loser who has the bids and this file need not trust the solver.
verdict = mc.verify_certificate(graph, "auction.cert", weight=True)
print(f"checked: no choice pays more than {verdict.bound:,.2f} (optimal: {verdict.optimal})")

figure, axes = plt.subplots(figsize=(6, 6), layout="constrained")
for bid in np.array(winners.vertices):
    (x, y), (width, height) = corners[bid], sizes[bid]
    colour = plt.get_cmap("Set3")(bid % 12)
    axes.bar(x, height, width, y, align="edge", color=colour, edgecolor="black")
    axes.text(x + width / 2, y + height / 2, f"{prices[bid]:,.0f}", ha="center", va="center")
axes.set(title="The winning bids and their prices", xticks=[], yticks=[], aspect="equal")
axes.set(xlim=(0, SIDE), ylim=(0, SIDE))
figure.savefig("auction.png")
