"""Routers, one file each. `planners/` holds the optimisers that choose routes for the paper's protocol."""
