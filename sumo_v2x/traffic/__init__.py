"""Starts or joins SUMO, and turns its vehicles into cell events."""
