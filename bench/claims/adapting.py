"""The built-in voice adapted to LJ Speech, against a default voice trained on the same sentences."""

from bench.claims._scores import errors, marks
from bench.claims._studio import Studio
from bench.claims._systems import System
from bench.claims._tables import cells, markdown, titles

KEYS = "mcd_db", "f0_cents", "quality", "likeness", "gv_ratio"


def report(studio: Studio) -> str:
    if not (corpus := studio.corpora.get("lj")):
        return "This needs LJ Speech."
    rows = []
    for size in studio.sizes(corpus, 10, 30, 100):
        for command, name in ("train", "default"), ("adapt", "adapted"):
            flat, heard = (studio.speech(System(corpus, size, name), manner) for manner in ("flat", ""))
            sharpened = {"gv_ratio": errors(heard)["gv_ratio"]}
            found = errors(flat) | sharpened | marks(heard)
            rows.append([f"`{command}` {size}", *cells(found, KEYS)])
    return markdown(["Voice", *titles(KEYS[:-1]), "Sharpened variance"], rows)
