"""What the standalone app starts with."""

from poolplanner.cli import main

main()
