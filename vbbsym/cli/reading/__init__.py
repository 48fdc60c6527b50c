"""Numbers and files of positions, as users type and save them. Start at ``positions``."""
