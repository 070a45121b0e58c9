"""Prints the tables of docs/results.md, for voices trained from text.

    python -m bench.claims --work DIR [--slt DIR] [--lj DIR] [--ru DIR] [NAME ...]

Voices, speech and scores are kept in the work folder by name, so empty it when the code changes.
Word errors need torch and transformers; `naturalness` needs what bench/listen.py names, and Resemblyzer.
"""

import argparse
import pkgutil
from importlib import import_module

from bench import claims
from bench.claims._studio import parse_studio


def main() -> None:
    known = [
        module.name for module in pkgutil.iter_modules(claims.__path__) if not module.name.startswith("_")
    ]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    studio, arguments = parse_studio(parser)
    if unknown := set(arguments.names) - set(known):
        parser.error(f"no comparison {', '.join(unknown)}; choose from {', '.join(known)}")
    for corpus in studio.corpora.values():
        print(f"{corpus.title}: {len(corpus.train):,} sentences to train on, and {len(corpus.test)} to test.")
    for name in arguments.names or known:
        print(f"\n## {name}\n\n{import_module(f'bench.claims.{name}').report(studio)}", flush=True)


if __name__ == "__main__":
    main()
