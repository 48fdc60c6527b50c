"""Internal. Kernels against references, and formulas against simulation."""
