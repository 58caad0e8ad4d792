"""What NetworkX shows of our backend. It loads this at its own import, so it imports nothing."""

_NOTES = {
    "max_weight_clique": "Weights that sum past 64 bits are left to NetworkX.",
    "find_cliques": "The cliques come in another order.",
    "enumerate_all_cliques": "The order is that of NetworkX.",
    "node_clique_number": "Calls that pass `cliques` are left to NetworkX.",
    "max_clique": "Local search with a fixed budget.",
    "maximum_independent_set": "Local search with a fixed budget.",
    "large_clique_size": "Local search, which is slower and finds more. It runs only if named.",
}


def get_info() -> dict[str, object]:
    return {
        "backend_name": "maxclique",
        "project": "maxclique",
        "package": "maxclique",
        "short_summary": "Compiled clique search on bitsets.",
        "functions": {name: {"additional_docs": note} for name, note in _NOTES.items()},
    }
