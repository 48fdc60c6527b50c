"""Internal. Kernels written by `vbbsym codegen` from theory/kernels/. Do not edit them."""
