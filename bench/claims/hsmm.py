"""The baseline, as the figures for HTS were measured, and with the times stripped from the labels."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from bench.claims._scoring import Row, as_heard, errors, score_table, trained
from bench.speed._timing import CORPUS

HSMM = {"model": "hsmm"}


def untimed_copy(folder: Path) -> Path:
    (folder / "labels").mkdir()
    for name in ("wav", "questions.hed"):
        (folder / name).symlink_to(CORPUS / name)
    for path in (CORPUS / "labels").iterdir():
        contexts = (line.split()[-1] for line in path.read_text().splitlines())
        (folder / "labels" / path.name).write_text("\n".join(contexts))
    return folder


def rows(work: Path) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        untimed = untimed_copy(Path(folder))
        for size in (100, 1000):
            voice = trained(HSMM, size, work)
            yield "`hsmm`", size, errors(voice) | as_heard(voice)
            yield "`hsmm` through pyworld", size, errors(voice, through_pyworld=True)
            yield "`hsmm`, labels without times", size, errors(trained(HSMM, size, work, untimed))


def report(work: Path) -> str:
    return score_table(rows(work))
