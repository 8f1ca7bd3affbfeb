"""The paper's experiments, by its formulas and in SUMO, and a verdict on each of its claims."""
