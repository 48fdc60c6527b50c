"""Internal. Each module here lists the kernels of the generated file of the same name."""
