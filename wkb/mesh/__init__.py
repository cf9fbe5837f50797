"""Chebyshev panels that resolve Q."""
