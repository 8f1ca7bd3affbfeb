"""A live SUMO: our own, or a host program's."""
