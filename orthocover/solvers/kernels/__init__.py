"""The numba code: arrays in, arrays out. `loader` says how to write and call a kernel."""
