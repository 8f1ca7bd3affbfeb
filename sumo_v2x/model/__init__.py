"""Hop and route formulas and the score: arrays in, arrays out."""
