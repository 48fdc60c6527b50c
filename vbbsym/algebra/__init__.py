"""Internal. General symbolic tools, which know nothing of bridges."""
