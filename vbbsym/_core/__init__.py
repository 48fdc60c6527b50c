"""Internal. What every job needs, written once. Look here before writing a helper.

Arguments are checked in ``arguments``, ``arrays`` and ``exact_numbers``; files are written through
``output``. Importing this package loads nothing: each module loads only the libraries it uses.
"""
