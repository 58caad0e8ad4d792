"""Two moving objects among wrong point matches.

A rigid motion keeps distances, so the right matches of one object all agree with each other, and
form a clique. Here 1,700 of 2,000 matches are wrong. The two best disjoint cliques are the two
objects. It needs `pip install matplotlib`.
"""

import matplotlib.pyplot as plt
import numpy as np

import maxclique as mc

rng = np.random.default_rng(1)
source, target = rng.random((2, 2000, 3))
for rows, start, end in (slice(200), 0.1, 0.5), (slice(200, 300), 0.6, (0.1, 0.6, 0.3)):
    shape = rng.uniform(0, 0.3, source[rows].shape)
    rotation = np.linalg.qr(np.eye(3) + rng.normal(0, 0.2, (3, 3)))[0]
    source[rows] = start + shape
    target[rows] = (shape - 0.15) @ rotation.T + 0.15 + end + rng.normal(0, 0.0005, shape.shape)

graph = mc.consistency_graph(source, target, tolerance=0.005)
objects = mc.diverse_cliques(graph, 2, max_overlap=0, time_limit=10)

figure, panels = plt.subplots(1, 2, figsize=(8, 4.2), layout="constrained")
for axes, points, title in zip(panels, (source, target), ("before", "after"), strict=True):
    axes.scatter(points[:, 0], points[:, 1], s=3, color="silver")
    for found in objects:
        axes.scatter(points[found.indices, 0], points[found.indices, 1], s=8)
    axes.set(title=title, xticks=[], yticks=[], aspect="equal")
figure.savefig("registration.png")

for found in objects:
    # Kabsch's least-squares fit, on these matches alone.
    before, after = (x[found.indices] - x[found.indices].mean(axis=0) for x in (source, target))
    u, _, vt = np.linalg.svd(after.T @ before)
    error = np.linalg.norm(before @ (u @ vt).T - after, axis=1).mean()
    print(f"an object of {found.size} matches, which one motion fits to {error:.3f}")
