"""Tables of moments: ``kinds`` builds them, and ``formats`` writes them."""
