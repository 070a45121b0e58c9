"""The public entry to cutting a long recording into a corpus."""

import json
from dataclasses import asdict
from glob import escape
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from spssx._errors import InputError
from spssx._output import file_in, require_distinct, require_writable, write_text
from spssx._progress import showing_progress
from spssx._workers import Workers
from spssx.alignment._long._corpus import cut
from spssx.alignment._transcripts import front_end_for
from spssx.corpus._files import files_around
from spssx.corpus._raw_rate import raw_rate
from spssx.corpus._subtitles import read_written
from spssx.corpus._utterance import Corpus, NothingUsable, Utterance
from spssx.training._prepare import PathLike


def split(
    recording: PathLike,
    text: PathLike,
    output: PathLike,
    *,
    language: str | None = None,
    lexicon: PathLike | None = None,
    jobs: int | None = None,
    progress: bool = False,
) -> dict[str, Any]:
    """Cuts a recording into sentences by the file `text`, which holds running text or subtitles.

    The folder `output` gets wav/NAME_0001.wav and wav/NAME_0001.txt and so on, and NAME.json with what is
    returned: the "pieces" and the "omissions", with their seconds in the recording.
    """
    audio, folder = Path(recording), Path(output)
    if not audio.is_file():
        raise InputError(f"{audio}: there is no such file; give the recording, and then its text.")
    files, written = files_around(audio), read_written(Path(text), language)
    (name,) = files.recordings
    require_writable(folder, folder=True)
    require_distinct(report := file_in(folder, name, ".json"), audio, Path(text))
    if earlier := min((folder / "wav").glob(f"{escape(name)}_[0-9][0-9][0-9][0-9].*"), default=None):
        raise InputError(
            f"{earlier} and its like would be overwritten; remove them, or write somewhere else."
        )
    rate = raw_rate(files) if audio.suffix.lower() == ".raw" else None
    whole = Utterance(name, audio, text=written, raw_rate=rate, written=written)
    corpus = Corpus(Path(text), (whole,))
    with showing_progress(progress), threadpool_limits(1):
        try:
            corpus = cut(
                corpus, [whole], front_end_for(corpus, language, lexicon), folder / "wav", None, Workers(jobs)
            )
        except NothingUsable as error:
            raise InputError(error.skipped[0].reason) from None
    pieces = []
    for piece in corpus.utterances:
        assert piece.origin is not None
        write_text(piece.audio.with_suffix(".txt"), f"{piece.text}\n")
        pieces.append(
            {"name": piece.name, "start": piece.origin.start, "end": piece.origin.end, "text": piece.text}
        )
    found = {"pieces": pieces, "omissions": [asdict(omission) for omission in corpus.omissions]}
    write_text(report, json.dumps(found, indent=1) + "\n")
    return found
