"""Infinite and singular ends."""
