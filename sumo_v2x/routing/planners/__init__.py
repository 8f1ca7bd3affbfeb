"""Estimates in, a plan out: one small file a policy, over a shared search."""
