"""Traffic kept on disk, so that SUMO runs once for any number of questions."""
