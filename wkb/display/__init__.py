"""Plots and the live widget."""
