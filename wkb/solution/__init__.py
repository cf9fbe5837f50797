"""From a pair of solutions on each panel to a `Solution`."""
