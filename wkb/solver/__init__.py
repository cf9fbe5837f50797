"""`solve`: full accuracy."""
