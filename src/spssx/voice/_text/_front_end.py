"""From text to labels."""

import copy
import os
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Self

from spssx._arrays import Bools
from spssx._errors import InputError, log
from spssx.voice._label import MAX_PHONES, Label, is_pause, phone_of
from spssx.voice._text._espeak import find_language
from spssx.voice._text._lexicon import key_of, phones_of, read_lexicon
from spssx.voice._text._phone_names import ipa_of
from spssx.voice._text._phonetics import nearest_phone
from spssx.voice._text._pronounce import LETTERS_ONLY, Spoken, pronounce
from spssx.voice._text._syllables import Phone, syllabify
from spssx.voice._text._text_contexts import SpokenWord
from spssx.voice._text._tokens import Token, split_sentences
from spssx.voice._text._transcript import Transcript

MAX_TRANSCRIPT_LENGTH = 30_000
_FORMAT = 1  # of the labels; a voice understands only those it was trained on
_SHORT_WORD = 3  # letters; with no stress to go by, such words are taken for function words
_LONGEST_LISTED = 16  # Chinese characters
_MOST_WARNINGS = 200


class FrontEnd:
    """Safe to share between threads. `language` is an espeak-ng code, or "letters"."""

    def __init__(self, language: str, lexicon: str | os.PathLike[str] | None = None) -> None:
        self.language = LETTERS_ONLY if language.lower() == LETTERS_ONLY else find_language(language)
        self._lexicon = {} if lexicon is None else read_lexicon(lexicon, self.language)
        self._heard: frozenset[str] = frozenset()  # empty until training has ended: any phone will do
        self._warned: set[str] = set()

    def transcribe(self, text: str, where: str = "The text") -> Transcript:
        """One utterance, of however many sentences."""
        if len(text) > MAX_TRANSCRIPT_LENGTH:
            raise InputError(f"{where} has {len(text):,} characters; the limit is {MAX_TRANSCRIPT_LENGTH:,}.")
        parts = list(self._transcripts([text], where))
        words = tuple(word for part in parts for word in part.words)
        spoken = tuple(word for part in parts for word in part.spoken)
        phones = sum(len(syllable.phones) for word in spoken for part in word for syllable in part.syllables)
        if phones + len(words) >= MAX_PHONES:
            raise InputError(f"{where} has more than {MAX_PHONES:,} phones and word gaps; split it.")
        return Transcript(words, spoken)

    def label(self, text: str, pauses: Sequence[bool] | Bools | None = None) -> Label:
        return self.transcribe(text).label(pauses)

    def sentences(self, text: str | Iterable[str], where: str = "The text") -> Iterator[Label]:
        """A label for each sentence of a text, or of its lines, which are read only as they are needed."""
        return (part.label() for part in self._transcripts([text] if isinstance(text, str) else text, where))

    def having_heard(self, contexts: Iterable[str]) -> Self:
        """The front end of a voice trained on `contexts`: any other phone becomes the nearest of theirs."""
        trained = copy.copy(self)
        trained._heard = frozenset(
            ipa_of(name) for name in set(map(phone_of, contexts)) if not is_pause(name)
        )
        trained._warned = set()
        return trained

    def to_json(self) -> dict[str, Any]:
        lexicon = dict(sorted(self._lexicon.items()))
        return {
            "format": _FORMAT,
            "language": self.language,
            "lexicon": lexicon,
            "phones": sorted(self._heard),
        }

    @classmethod
    def from_json(cls, stored: Any) -> Self:
        """Raises ValueError unless `stored` has the form that `to_json` gives. espeak-ng is not loaded."""
        match stored:
            case {"format": int(form)} if form != _FORMAT:
                raise ValueError(f"its text labels have format {form}, which needs a newer spssx")
            case {"language": str(language), "lexicon": dict(lexicon), "phones": list(phones)} if all(
                isinstance(text, str) and text for text in [*lexicon, *lexicon.values(), *phones]
            ):
                front_end = cls(LETTERS_ONLY)
                front_end.language, front_end._lexicon = language, lexicon
                front_end._heard = frozenset(phones)
                return front_end
        raise ValueError("the text front end is malformed")

    def _transcripts(self, lines: Iterable[str], where: str) -> Iterator[Transcript]:
        said = False
        for tokens in split_sentences(lines, self.language, where):
            sentence = list(self._join_listed(tokens)) if self._lexicon else tokens
            words: list[Token] = []
            spoken = []
            for token, parts in zip(sentence, self._pronounce(sentence), strict=True):
                if not parts or (self.language == LETTERS_ONLY and self._has_unread_signs(token)):
                    self._warn(
                        f"'{token.text}' cannot be read {'in full ' * bool(parts)}in '{self.language}'; "
                        "spell it out, or add it to the lexicon."
                    )
                if parts:
                    words.append(token)
                    spoken.append(tuple(map(self._spoken_word, parts)))
                elif words and token.mark != "none":
                    words[-1] = words[-1]._replace(mark=token.mark)
            if words:
                said = True
                yield Transcript(tuple(words), tuple(spoken))
        if not said:
            raise InputError(f"{where} has nothing to say: it holds no word that can be read.")

    def _join_listed(self, tokens: list[Token]) -> Iterator[Token]:
        """Chinese is cut into characters, but the lexicon may list several of them as one word."""
        start = 0
        while start < len(tokens):
            joined = longest = tokens[start]
            start += 1
            for end, token in enumerate(tokens[start : start + _LONGEST_LISTED], start + 1):
                if token.start != joined.end:
                    break
                joined = Token(joined.text + token.text, joined.start, token.end, token.mark)
                if self._look_up(joined):
                    longest, start = joined, end
            yield longest

    def _pronounce(self, sentence: list[Token]) -> Iterator[Spoken]:
        start = 0
        for end, last in enumerate(sentence, 1):
            if last.mark != "none" or end == len(sentence):
                phrase, start = sentence[start:end], end
                for token, spoken in zip(phrase, pronounce(phrase, self.language), strict=True):
                    written = self._look_up(token)
                    yield [phones_of(written, self.language)] if written else spoken

    def _look_up(self, token: Token) -> str | None:
        key = key_of(token.text)
        forms = (key, key.lower(), key.capitalize(), key.rstrip("."), key.rstrip(".").lower())
        return next((self._lexicon[form] for form in forms if form in self._lexicon), None)

    def _has_unread_signs(self, token: Token) -> bool:
        return not self._look_up(token) and any(sign.isnumeric() or sign in "$€£%&+=@" for sign in token.text)

    def _spoken_word(self, phones: list[Phone]) -> SpokenWord:
        if self.language == LETTERS_ONLY:
            content = len(phones) > _SHORT_WORD
        else:
            content = any(phone.stress == 2 for phone in phones)
        syllables = syllabify(phones)
        if self._heard:
            syllables = tuple(s._replace(phones=tuple(map(self._heard_phone, s.phones))) for s in syllables)
        return SpokenWord(syllables, content)

    def _heard_phone(self, phone: str) -> str:
        if phone in self._heard:
            return phone
        nearest = nearest_phone(phone, self._heard)
        self._warn(f"The voice never heard the phone /{phone}/; it says /{nearest}/ instead.")
        return nearest

    def _warn(self, message: str) -> None:
        if message not in self._warned:
            if len(self._warned) >= _MOST_WARNINGS:
                self._warned.clear()
            self._warned.add(message)
            log.warning("%s", message)
