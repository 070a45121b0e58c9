"""python -m bench.claims --work DIR [NAME ...]: prints the tables of docs/results.md."""

import argparse
import pkgutil
from importlib import import_module
from pathlib import Path

from bench import claims


def main() -> None:
    known = [
        module.name for module in pkgutil.iter_modules(claims.__path__) if not module.name.startswith("_")
    ]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    parser.add_argument("--work", type=Path, required=True, help="keeps features and alignments between runs")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(known):
        parser.error(f"no comparison {', '.join(unknown)}; choose from {', '.join(known)}")
    for name in arguments.names or known:
        print(f"## {name}\n\n{import_module(f'bench.claims.{name}').report(arguments.work)}\n", flush=True)


if __name__ == "__main__":
    main()
