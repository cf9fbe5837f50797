"""`make bench`: time `wkb` beside its peers, in one run."""
