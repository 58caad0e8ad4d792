"""Rules turn a part into smaller parts, and combine their answers."""
