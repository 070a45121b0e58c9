"""What there is to read at the microphone, and how much has been read."""

import threading
from pathlib import Path
from typing import Any

import numpy as np

from spssx._arrays import Floats
from spssx._errors import InputError
from spssx._text_file import read_text
from spssx.server._recording._faults import SILENT, faults_of
from spssx.server._recording._prompts import ENGLISH, Prompt, in_order_of_coverage, prompts_in
from spssx.server._recording._takes import Takes
from spssx.voice._text._front_end import FrontEnd

DEFAULT_LANGUAGE = "en-us"


class Prompter:
    """The language and the text are those that the folder last had, unless they are given."""

    def __init__(self, folder: Path, language: str | None, text_file: Path | None) -> None:
        self.takes = Takes(folder)
        before = self.takes.settings()
        front_end = FrontEnd(language or before.get("language", DEFAULT_LANGUAGE))
        self.language = front_end.language
        earlier = before.get("language", self.language)
        if self.takes.by_text and earlier.split("-")[0] != self.language.split("-")[0]:
            raise InputError(
                f"{folder} was recorded in '{earlier}'; name a new folder for '{self.language}'."
            )
        text = read_text(text_file, self.language) if text_file else before.get("text")
        if text is None and self.language.split("-")[0] != "en":
            raise InputError(f"spssx has only English sentences; give some in '{self.language}' with --text.")
        offered = prompts_in(
            read_text(ENGLISH) if text is None else text, front_end, str(text_file or folder)
        )
        known = {prompt.text: prompt for prompt in offered}
        recorded = [
            known.pop(said) if said in known else _prompt_of(said, front_end) for said in self.takes.by_text
        ]
        ordered = recorded + in_order_of_coverage(list(known.values()), recorded)
        self.prompts = {prompt.key: prompt for prompt in ordered}
        self._pairs = len(frozenset().union(*(prompt.pairs for prompt in ordered)))
        self._saving = threading.Lock()
        self.takes.remember(language=self.language, **({} if text is None else {"text": text}))

    def save(self, prompt: Prompt, samples: Floats, rate: int) -> list[str]:
        """Gives the take's faults. Only one without speech leaves the earlier take in use."""
        samples = np.clip(np.nan_to_num(samples), -1, 1)
        faults = faults_of(samples, rate, len(prompt.phones))
        with self._saving:
            if faults == [SILENT]:
                self.takes.set_aside(samples, rate)
            else:
                self.takes.keep(prompt.text, samples, rate)
        return faults

    def progress(self) -> dict[str, Any]:
        takes = self.takes.by_text
        recorded = [prompt for prompt in self.prompts.values() if prompt.text in takes]
        return {
            "recorded": [prompt.key for prompt in recorded],
            "minutes": sum(take.seconds for take in takes.values()) / 60,
            "covered": len(frozenset().union(*(prompt.pairs for prompt in recorded))),
            "pairs": self._pairs,
        }


def _prompt_of(text: str, front_end: FrontEnd) -> Prompt:
    """For a take from another text, or one whose transcript the user has corrected."""
    try:
        return Prompt(text, tuple(phone for label in front_end.sentences(text) for phone in label.phones))
    except InputError:
        return Prompt(text, ())
