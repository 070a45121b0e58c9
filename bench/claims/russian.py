"""Another speaker and language: Debian's festvox-ru, from its recordings and text, scored on features."""

import random
from pathlib import Path

import spssx
from bench.claims._scoring import score_table

CORPUS = Path("/usr/share/festival/voices/russian/msu_ru_nsh_clunits")
SIZES, TEST_SENTENCES = (30, 200), 40


def report(work: Path) -> str:
    names = sorted(path.stem for path in (CORPUS / "wav").glob("*.wav"))
    random.Random(0).shuffle(names)  # the speaker's key drifts from the first recording to the last
    rows = []
    for size in SIZES:
        for model in ("hsmm", "default"):
            voice = spssx.train(CORPUS, ids=names[:size], model=model, language="ru", work=work)
            rows.append(
                (f"`{model}`", size, spssx.evaluate(voice, CORPUS, ids=names[-TEST_SENTENCES:], work=work))
            )
    return score_table(rows)
