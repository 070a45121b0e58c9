"""A practice corpus, spoken by the built-in voice and laid out as a user's own would be."""

from pathlib import Path

from spssx._errors import InputError
from spssx._output import require_writable, write_text
from spssx._progress import track
from spssx.training._demo_sentences import HELD_OUT, SENTENCES
from spssx.voice._voice import Voice

MARK = "SYNTHETIC.txt"
_EXPLANATION = (
    "These recordings are synthetic: `spssx demo` made them with the built-in voice, for practice.\n"
)
_PITCH_SHIFT = -3  # so that the trained voice can be told from the built-in one


def claim_folder(folder: Path) -> None:
    """The demo writes over an earlier demo, and over nothing else."""
    require_writable(folder, folder=True)
    if folder.is_dir() and any(folder.iterdir()) and not (folder / MARK).is_file():
        raise InputError(f"{folder}: it holds other files; give the demo a new folder with -o.")
    write_text(folder / MARK, _EXPLANATION)


def write_practice_corpus(folder: Path, speaker: Voice) -> None:
    """Writes wavs/, metadata.csv, train.list and test.list, and the speaker's notice."""
    texts = {f"synthetic_{number:02}": text for number, text in enumerate((*SENTENCES, *HELD_OUT), 1)}
    for name, text in track(texts.items(), "Making a synthetic practice corpus", len(texts)):
        speaker.speak(text, pitch_shift=_PITCH_SHIFT).save(folder / "wavs" / f"{name}.wav")
    lines = [f"{name}\n" for name in texts]
    write_text(folder / "metadata.csv", "".join(f"{name}|{text}\n" for name, text in texts.items()))
    write_text(folder / "train.list", "".join(lines[: len(SENTENCES)]))
    write_text(folder / "test.list", "".join(lines[len(SENTENCES) :]))
    write_text(folder / "COPYING", f"{_EXPLANATION}\n{speaker.info().get('notice', '')}")
