"""Speed, memory and accuracy against their targets: `python -m tests.benchmarks [NAME ...]`."""
