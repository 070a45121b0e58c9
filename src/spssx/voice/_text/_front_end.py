"""From text to labels."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Self, TypeVar

from spssx._arrays import Bools
from spssx._core import text as engine
from spssx._errors import InputError, log
from spssx._text_file import read_text
from spssx._text_stream import ended_pieces
from spssx.voice._label import MAX_PHONES, Label, is_pause, phone_of
from spssx.voice._text._espeak import use_wheel_espeak
from spssx.voice._text._lexicon import lexicon_text, read_lexicon
from spssx.voice._text._locales import LETTERS_ONLY, find_language
from spssx.voice._text._transcript import Token, Transcript, as_label

MAX_TRANSCRIPT_LENGTH = 30_000
_FORMAT = 1  # of the labels; a voice understands only those it was trained on

_File = str | os.PathLike[str]
_Sentence = TypeVar("_Sentence")


class FrontEnd:
    """Safe to share between threads. `language` is an espeak-ng code, a locale, or "letters".

    `rules` is a language file, which adds to how numbers, signs and abbreviations are read.
    """

    def __init__(self, language: str, lexicon: _File | None = None, rules: _File | None = None) -> None:
        code = find_language(language)
        own_rules = "" if rules is None else read_text(rules, code)
        if rules is not None and not own_rules.strip():
            log.warning("%s is empty, so it adds no rules.", rules)
        engine.check_rules(own_rules, code, str(rules))
        self.__setstate__(
            {
                "language": code,
                "lexicon": {} if lexicon is None else read_lexicon(lexicon, code),
                "phones": [],  # until training has ended, any will do
                "espeak_version": "" if code == LETTERS_ONLY else engine.espeak_version(),
                "rules": own_rules,
            }
        )

    def transcribe(self, text: str, where: str = "The text") -> Transcript:
        """One utterance, of however many sentences."""
        if len(text) > MAX_TRANSCRIPT_LENGTH:
            raise InputError(f"{where} has {len(text):,} characters; the limit is {MAX_TRANSCRIPT_LENGTH:,}.")
        parts = list(self._read(engine.TextReader.next_transcript, text, where))
        words = tuple(Token._make(token) for tokens, _ in parts for token in tokens)
        transcript = Transcript(words, tuple(word for _, spoken in parts for word in spoken))
        if not words:
            raise InputError(f"{where} has nothing to say: it holds no word that can be read.")
        if sum(transcript.phone_counts) + len(words) >= MAX_PHONES:
            raise InputError(f"{where} has more than {MAX_PHONES:,} phones and word gaps; split it.")
        return transcript

    def label(self, text: str, pauses: Sequence[bool] | Bools | None = None) -> Label:
        return self.transcribe(text).label(pauses)

    def sentences(self, text: str | Iterable[str], where: str = "The text") -> Iterator[Label]:
        """A label for each sentence of a text, or of its lines, which are read only as they are needed."""
        return map(as_label, self._read(engine.TextReader.next_label, text, where))

    def show(
        self, text: str | Iterable[str], *, lexicon: _File | None = None, plain: bool = False
    ) -> Iterator[str]:
        """Two lines for each sentence: its words as they would be spoken, and their IPA between slashes."""
        listed = "" if lexicon is None else lexicon_text(lexicon, self.language)
        sentences = self._read(engine.TextReader.next_lines, text, "The text", listed, plain)
        return (line for lines in sentences for line in lines)

    def having_heard(self, contexts: Iterable[str]) -> Self:
        """The front end of a voice trained on `contexts`: any other phone becomes the nearest of theirs."""
        phones = {engine.ipa_of(name) for name in set(map(phone_of, contexts)) if not is_pause(name)}
        return self.from_json(self.to_json() | {"phones": list(phones)})

    def also_knowing(self, phones: Iterable[str]) -> Self:
        """`phones` are names, as labels write them, that the voice can say without having heard them."""
        return self.from_json(self.to_json() | {"phones": list({*self._heard, *map(engine.ipa_of, phones)})})

    def to_json(self) -> dict[str, Any]:
        return {
            "format": _FORMAT,
            "language": self.language,
            "lexicon": dict(sorted(self._lexicon.items())),
            "phones": sorted(self._heard),
            "espeak_version": self._espeak_version,
            "rules": self._rules,
        }

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        """Raises ValueError unless `stored` has the form that `to_json` gives. espeak-ng is not loaded."""
        match stored:
            case {"format": int(form)} if form != _FORMAT:
                raise ValueError(f"its text labels have format {form}, which needs a newer spssx")
            case {"language": str(), "lexicon": dict(lexicon), "phones": list(phones)} if all(
                isinstance(text, str) and text for text in [*lexicon, *lexicon.values(), *phones]
            ) and all(isinstance(stored.get(key, ""), str) for key in ("espeak_version", "rules")):
                front_end = cls.__new__(cls)
                front_end.__setstate__(stored)
                return front_end
        raise ValueError("the text front end is malformed")

    def __getstate__(self) -> dict[str, Any]:
        return self.to_json()

    def __setstate__(self, stored: dict[str, Any]) -> None:
        self.language: str = stored["language"]
        self._lexicon: dict[str, str] = stored["lexicon"]
        self._heard: list[str] = stored["phones"]
        self._espeak_version: str = stored.get("espeak_version", "")
        self._rules: str = stored.get("rules", "")
        self._engine = engine.FrontEnd(
            self.language, self._lexicon, self._heard, self._espeak_version, self._rules
        )

    def _read(
        self,
        take: Callable[[engine.TextReader], _Sentence | None],
        text: str | Iterable[str],
        where: str,
        lexicon: str = "",
        plain: bool = False,
    ) -> Iterator[_Sentence]:
        use_wheel_espeak()
        reader = engine.TextReader(self._engine, where, lexicon, plain)
        for piece in ended_pieces(text):
            reader.write(piece)
            while (sentence := take(reader)) is not None:
                yield sentence
        reader.end()
        while (sentence := take(reader)) is not None:
            yield sentence
