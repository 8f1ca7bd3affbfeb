"""Turns GPS tracks, or SUMO's floating car data (FCD), into a recording."""
