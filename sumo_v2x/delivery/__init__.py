"""Bundles, transfers and custody."""
