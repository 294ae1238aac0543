"""The model of the lab, with no I/O: `bench` has the things, and `run` what is done with them."""
