"""How natural a voice is, by two models of listeners, beside the plain voice inside it.

    python -m bench.naturalness --work DIR [--unjudged] [CASE ...]

A case is a speaker (slt), for the recordings and their vocoded copies; or a voice: slt-100, slt-100-hsmm,
lj-10-adapted, slt-builtin. The corpora and the work folder are those of bench.claims.
"""

import argparse
from typing import get_args

from bench.claims._scores import marks, word_errors
from bench.claims._studio import Copy, Spoken, Studio, parse_studio
from bench.claims._systems import System
from bench.claims._tables import draws


def speech_of(studio: Studio, case: str) -> list[Spoken]:
    speaker, *voice = case.split("-", 2)
    corpus = studio.corpora[speaker]
    if not voice:
        return [studio.copy(corpus, kind) for kind in get_args(Copy)]
    system = (
        System(corpus, 0, "builtin") if voice == ["builtin"] else System(corpus, int(voice[0]), *voice[1:])
    )
    return [studio.speech(system), studio.speech(system, "plain")]


def main() -> None:
    cases = ["slt", "slt-100", "slt-1000", "slt-builtin", "lj", "lj-80", "ru", "ru-100"]
    cases += [f"lj-{count}{how}" for count in (10, 30) for how in ("", "-adapted")] + ["lj-80-adapted"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=" ".join(cases))
    parser.add_argument("--unjudged", action="store_true", help="only make the voices and their speech")
    studio, arguments = parse_studio(parser)
    for case in arguments.cases or [case for case in cases if case.split("-")[0] in studio.corpora]:
        if (speaker := case.split("-")[0]) not in studio.corpora:
            parser.error(f"{case}: there is no corpus {speaker}; there are {', '.join(studio.corpora)}")
        for spoken in speech_of(studio, case):
            found = {} if arguments.unjudged else marks(spoken) | word_errors(spoken)
            figures = (
                f"{key.replace('wer_percent', 'word errors')} {draws(found, key)[0]:.3f}" for key in found
            )
            print(spoken.folder.name, *figures, sep="  ", flush=True)


if __name__ == "__main__":
    main()
