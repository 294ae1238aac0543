"""The verbs that the window and the command line both call.

`planning`, `comparing`, `simulating` and `decoding` load numba and scipy, so the window imports them late.
"""
