"""``vbbsym.compiled``: a user's formula as a validated function. Start at ``function``."""
