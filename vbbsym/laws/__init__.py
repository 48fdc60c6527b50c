"""Internal. Densities and distributions, in numbers."""
