"""`python -m theorems`, for where the `theorems` command is not on the path."""

from theorems.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
