"""What the caller gives: potentials, formulas and conditions."""
