"""The bridge to Fortran: input arrays, options, limits, and the call itself."""
