"""Path loss, link rates and broadcast schemes."""
