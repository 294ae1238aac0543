"""What a plan file holds, in each of its format versions."""
