"""The folder of takes, which is a corpus at every moment. Its files are all that the prompter remembers."""

import io
import json
import re
import shutil
from dataclasses import dataclass
from itertools import chain, count
from pathlib import Path

import soundfile

from spssx._arrays import Floats
from spssx._errors import InputError, log
from spssx._output import atomic_file, require_writable, write_text
from spssx._text_file import read_text
from spssx.audio._reading import AUDIO_SUFFIXES

# Training passes over what is hidden.
EARLIER, SETTINGS = ".earlier", ".record.json"
_TAKE = re.compile(r"take\d+\.wav")


@dataclass(frozen=True)
class Take:
    file: Path
    seconds: float


class Takes:
    """`by_text` holds the take that training uses for each sentence."""

    def __init__(self, folder: Path) -> None:
        require_writable(folder, folder=True)
        self.folder, self._audio = folder, folder / "wav"
        self.by_text: dict[str, Take] = {}
        if not (folder / SETTINGS).exists():
            self._require_no_other_recordings()
        for file in sorted(self._audio.glob("take*.wav")):
            try:
                text = " ".join(read_text(file.with_suffix(".txt")).split())
                self.by_text[text] = Take(file, soundfile.info(io.BytesIO(file.read_bytes())).duration)
            except (InputError, soundfile.LibsndfileError):
                log.warning(f"{file} or its text cannot be read, so it does not count as recorded.")

    def settings(self) -> dict[str, str]:
        if not (file := self.folder / SETTINGS).exists():
            return {}
        try:
            return {name: value for name, value in json.loads(read_text(file)).items() if type(value) is str}
        except (ValueError, AttributeError):
            raise InputError(f"{file} is damaged; delete it, and give --language and --text again.") from None

    def remember(self, **settings: str) -> None:
        write_text(self.folder / SETTINGS, json.dumps(settings, ensure_ascii=False))

    def keep(self, text: str, samples: Floats, rate: int) -> None:
        if earlier := self.by_text.get(text):
            file = earlier.file
            if file.exists():
                shutil.copy2(file, self._spare_name(file.stem))
        else:
            files = (self._audio / f"take{number:04}.wav" for number in count(1))
            file = next(file for file in files if not file.exists())
        write_text(file.with_suffix(".txt"), text + "\n")
        _write(file, samples, rate)
        self.by_text = self.by_text | {text: Take(file, len(samples) / rate)}  # others may be reading it

    def set_aside(self, samples: Floats, rate: int) -> None:
        _write(self._spare_name("unused"), samples, rate)

    def _spare_name(self, stem: str) -> Path:
        (self.folder / EARLIER).mkdir(exist_ok=True)
        files = (self.folder / EARLIER / f"{stem}-{number}.wav" for number in count(1))
        return next(file for file in files if not file.exists())

    def _require_no_other_recordings(self) -> None:
        for file in chain(self.folder.glob("[!.]*"), self.folder.glob("[!.]*/[!.]*")):
            if file.suffix.lower() in AUDIO_SUFFIXES and not _TAKE.fullmatch(file.name):
                raise InputError(f"{self.folder} holds other recordings, such as {file}; name a new folder.")


def _write(path: Path, samples: Floats, rate: int) -> None:
    """24 bits hold all that a sound card gives."""
    soundfile.write(whole := io.BytesIO(), samples, rate, "PCM_24", format="WAV")
    with atomic_file(path, durable=True) as file:
        file.write(whole.getbuffer())
