"""The largest binary code of length 8 and distance 4, by named algorithms and in slices."""

import tempfile
from pathlib import Path

import maxclique as mc

graph = mc.generate.hamming(8, 4)

# With one thread and a seed, the counts are the same on every machine.
plain = mc.algorithms.Mcs(ils=False, renumber=False)
for name, algorithm in (("auto", "auto"), ("mcs", "mcs"), ("plain mcs", plain)):
    result = mc.max_clique(graph, algorithm=algorithm, threads=1, seed=1)
    print(f"{name}: {result.size} words, proven in {result.stats.nodes:,} search nodes")

# A proof that takes days is run like this, with a time limit: each call resumes the last.
with tempfile.TemporaryDirectory() as folder:
    checkpoint = Path(folder, "proof.ckpt")
    while not (result := mc.max_clique(graph, checkpoint=checkpoint, max_iterations=1000)).optimal:
        print(f"paused: the optimum is from {result.lower_bound} to {result.upper_bound}")
print("the code:", *(f"{word:08b}" for word in result.indices))
