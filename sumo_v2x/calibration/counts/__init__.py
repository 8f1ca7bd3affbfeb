"""Rates from counts of streets and turns."""
