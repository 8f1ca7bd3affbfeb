"""The planners of the calibrated model: costs from recent visits, and plans that count on later plans."""
