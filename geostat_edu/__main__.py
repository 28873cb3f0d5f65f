"""`python -m geostat_edu`, for when pip's scripts are not on the PATH."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
