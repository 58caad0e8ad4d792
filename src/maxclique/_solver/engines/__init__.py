"""Engines offer solutions and bounds for a part, a budget of work at a time."""
