"""Internal. Reading and writing users' files."""
