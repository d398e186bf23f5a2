"""The building blocks of kernels: compiling, SIMD vectors, random numbers, evaluation and threads."""
