"""The checker of certificates, with `cython_core/checker/`. It uses no code of the solver."""
