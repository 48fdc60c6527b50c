"""Internal. Written by `vbbsym codegen`; edit the derivations, not these files."""
