"""What an instrument can report for a well. Nothing here imports numba or scipy until a run is decoded."""
