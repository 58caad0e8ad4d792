"""Listing and counting cliques and independent sets."""
