"""SUMO's vehroute output, read as cell events."""
