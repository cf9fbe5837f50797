"""Many energies at once: `sweep`, and on it `eigenvalues` and `scatter`."""
