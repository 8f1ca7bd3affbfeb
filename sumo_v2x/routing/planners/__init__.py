"""Estimates in, a plan out. Start at policy.py, which says what a policy is asked, and built_in.py."""
