"""The tightest groups of a network, and of a correlation matrix.

It needs `pip install networkx`.
"""

import networkx as nx
import numpy as np

import maxclique as mc

club = nx.karate_club_graph()
print("largest groups of friends:", sorted(mc.maximum_cliques(club)))
triangles = mc.vertex_clique_counts(club, 3)
print("member in most triangles:", max(triangles, key=triangles.__getitem__))

# Of 200 noisy signals, every 25th follows a common trend.
rng = np.random.default_rng(0)
signals = rng.normal(size=(200, 500))
signals[::25] += 2 * rng.normal(size=500)
alike = mc.as_graph(np.corrcoef(signals), at_least=0.6)
print("signals that move together:", mc.max_clique(alike).vertices)
