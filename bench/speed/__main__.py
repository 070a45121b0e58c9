"""python -m bench.speed [NAME ...]: runs each peer and spssx in turn, and prints a Markdown table."""

import argparse
import pkgutil
import sys
from importlib import import_module

from threadpoolctl import threadpool_limits

from bench import speed
from bench.speed._timing import Row


def holds(row: Row) -> bool:
    if row.target is None:
        return True
    return row.ours <= row.target if row.theirs is None else row.theirs / row.ours >= row.target


def amount(value: float, unit: str) -> str:
    if unit == "s" and value < 1:
        value, unit = value * 1000, "ms"
    return f"{value:.3g} {unit}" if value < 100 else f"{value:,.0f} {unit}"


def cells(row: Row) -> list[str]:
    peer = ratio = target = ""
    if row.theirs is not None:
        peer, ratio = f"{row.peer}: {amount(row.theirs, row.unit)}", amount(row.theirs / row.ours, "×")
    if row.target is not None:
        target = amount(row.target, row.unit if row.theirs is None else "×") + (
            "" if holds(row) else ", missed"
        )
    return [row.work, amount(row.ours, row.unit), peer, ratio, target]


def main() -> int:
    known = [m.name for m in pkgutil.iter_modules(speed.__path__) if not m.name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    names = parser.parse_args().names or known
    if unknown := set(names) - set(known):
        parser.error(f"no benchmark {', '.join(unknown)}; choose from {', '.join(known)}")
    print("| Work | spssx | Peer | Ratio | Target |\n|---|---|---|---|---|")
    rows = []
    for name in names:
        module = import_module(f"bench.speed.{name}")
        with threadpool_limits(1):
            for row in module.measure():
                print("|", " | ".join(cells(row)), "|", flush=True)
                rows.append(row)
    return 0 if all(map(holds, rows)) else 1


if __name__ == "__main__":
    sys.exit(main())
