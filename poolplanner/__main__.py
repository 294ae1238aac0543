"""`python -m poolplanner`."""

from poolplanner.cli import main

if __name__ == "__main__":
    main()
