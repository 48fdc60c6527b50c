"""Internal. Random paths."""
