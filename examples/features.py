"""The most informative features within a budget.

Two features conflict if they are strongly correlated, with either sign. Each is worth its F
statistic against the diagnosis, and has a made-up cost. The data is the Wisconsin breast cancer set
of Wolberg, Street and Mangasarian, as scikit-learn ships it. It needs
`pip install scikit-learn matplotlib`.
"""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.datasets import load_breast_cancer
from sklearn.feature_selection import f_classif

import maxclique as mc

data = load_breast_cancer()
worth = f_classif(data.data, data.target)[0]
cost = np.random.default_rng(0).integers(5, 40, len(worth))

redundant = mc.as_graph(np.corrcoef(data.data.T), at_least=0.8, absolute=True)
limits = [mc.Limit(100, cost=cost), mc.Limit(6)]  # A budget of 100, and at most six features.
best = mc.max_independent_set(redundant, weight=worth, limits=limits)
print(f"worth {best.weight:,.0f} at a cost of {cost[best.indices].sum()} ({best.status}):")
print(*data.feature_names[best.indices], sep=", ")

figure, axes = plt.subplots(figsize=(8, 4.5), layout="constrained")
axes.scatter(cost, worth, color="silver", label="left out")
for i in best.indices:
    axes.scatter(cost[i], worth[i], s=80, label=data.feature_names[i])
axes.set(xlabel="cost", ylabel="F statistic")
figure.legend(loc="outside right center", frameon=False)
figure.savefig("features.png")
