"""`python -m outagelab` is the `outagelab` command."""

from outagelab.cli.main import main

if __name__ == "__main__":
    main()
