"""The planners of the paper, and `joint`, which completes them. They choose a whole route from mean costs."""
