"""The event loop, compiled by numba. It knows only the flat arrays of records.py, and allocates nothing."""
