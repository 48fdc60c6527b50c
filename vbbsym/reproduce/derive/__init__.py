"""The report of ``vbbsym derive``: the stages of ``reproduce``, for a system of the user's own."""
