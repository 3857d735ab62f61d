"""The twin of the compiled search, as `analysis._kernels.plain` holds those of the other kernels."""
