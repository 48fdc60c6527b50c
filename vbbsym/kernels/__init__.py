"""Internal. Compiled code: the generated formulas and the loops that call them."""
