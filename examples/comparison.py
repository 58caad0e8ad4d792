"""Three algorithms over twenty seeds.

Each run seeks a clique of 24 that is hidden in a random graph, for at most 0.2 s. A run that misses
stays in the count, so its curve ends below 100%. In a clone, `python -m bench compare` does this
for any files, with [tables and further plots](../docs/comparing.md). It needs
`pip install matplotlib`.
"""

import matplotlib.pyplot as plt
import numpy as np

import maxclique as mc

SIZE, SEEDS, LIMIT = 24, 20, 0.2
graph, _ = mc.generate.planted(800, 0.65, SIZE)

figure, axes = plt.subplots(figsize=(7, 4), layout="constrained")
for name in ("mcs", "amts", "tabu"):
    runs = [
        mc.max_clique(graph, algorithm=name, target=SIZE, time_limit=LIMIT, seed=seed)
        for seed in range(SEEDS)
    ]
    times = np.sort([run.seconds if run.size >= SIZE else np.inf for run in runs])
    hits, median = times[times < np.inf], np.median(times)
    shown = f"{1000 * median:.0f} ms" if median < np.inf else "over the limit"
    print(f"{name}: {len(hits)} of {SEEDS} runs succeed, and the median is {shown}")
    moments = np.sort([5e-4, *hits, LIMIT])
    axes.step(
        moments, 100 * np.searchsorted(hits, moments, "right") / SEEDS, where="post", label=name
    )
axes.set(xscale="log", xlabel="seconds", ylabel="runs that have found the clique, %")
axes.legend()
figure.savefig("comparison.png")
