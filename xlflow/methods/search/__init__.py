"""The compiled searches: numba kernels, each with a plain Python driver in front."""
