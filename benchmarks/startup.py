"""How soon the command answers, against the time that importing polars takes."""

from benchmarks.measuring import at_most, outagelab, print_header, python

REPEATS = 7


def main() -> None:
    unit = min(python("-c", "import polars").seconds for _ in range(REPEATS))
    print(f"Importing polars takes {unit:.3f} s.\n")
    print_header()
    for arguments, target in ((["--help"], 2), (["assess", "rbts_bus2"], 10)):
        seconds = min(outagelab(*arguments).seconds for _ in range(REPEATS))
        at_most(f"`{' '.join(arguments)}`", f"{seconds:.2f} s", seconds / unit, target, "that")


if __name__ == "__main__":
    main()
