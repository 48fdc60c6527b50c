"""Values of definite integrals. Each method proves that its integral converges."""
