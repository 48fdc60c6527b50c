"""Internal. The exact law of N walkers, in ball arithmetic."""
