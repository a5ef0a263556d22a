"""What every compiled engine stands on: kernels, threads and planar geometry."""
