"""What a graph is made of: its storage, labels and weights."""
