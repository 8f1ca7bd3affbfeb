"""Turns SUMO's floating car data (FCD) into a recording."""
