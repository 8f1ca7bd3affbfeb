"""Bundles, their copies, the radios that move them, and the oracle. Nothing here knows how a router decides."""
