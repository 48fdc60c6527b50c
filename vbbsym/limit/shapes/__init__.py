"""The limit law of each kind of geometry, behind one interface."""
