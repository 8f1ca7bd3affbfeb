"""Store-carry-forward V2X routing, co-simulated with SUMO."""
