"""How many RSUs, and where: a model screens sets of sites, and runs on a recording settle the best few."""
