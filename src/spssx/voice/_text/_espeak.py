"""espeak-ng's languages and phonemes. It is GPL, so it is loaded only when text is phonemised."""

import os
from functools import cache

from spssx._errors import InputError, suggest
from spssx.voice._text._espeak_process import Crash, Espeak, paths

_OFTEN_MISSING = ("fo", "kaa", "xex")  # some releases list these languages but leave out their dictionaries

_espeak = Espeak()


def phonemise(texts: list[str], language: str, *, ipa: bool = True) -> list[str]:
    """Spaces separate words, and tabs phonemes. They are in IPA, or in espeak-ng's own notation."""
    try:
        return list(_espeak.call("phonemise", texts, _voices()[find_language(language)][1], ipa))
    except Crash:
        if len(texts) > 1:
            return [phonemise([text], language, ipa=ipa)[0] for text in texts]
        # What overran a buffer fits as words, and a word fits as characters.
        parts = words if len(words := texts[0].split()) > 1 else list(texts[0])
        return [" ".join(phonemise(parts, language, ipa=ipa)) if len(parts) > 1 else ""]


def languages() -> list[str]:
    return sorted(_voices())


def find_language(asked: str) -> str:
    """espeak-ng's code for a language, which may be written as a locale (`en_US`, `ru-RU`)."""
    voices = _voices()
    code = asked.strip().lower().replace("_", "-")
    if code in voices:
        return code
    base = code.partition("-")[0]
    if base in voices and (code == f"{base}-{base}" or not any(c.startswith(f"{base}-") for c in voices)):
        return base
    names = {name.lower(): known for known, (name, _) in sorted(voices.items(), key=lambda v: -len(v[0]))}
    names = {name.split(" (")[0]: known.partition("-")[0] for name, known in names.items()} | names
    advice = suggest(code, [*voices, *names, "letters"])
    if (nearest := advice.partition("'")[2][:-2]) in names.keys() - voices.keys():
        advice = f"did you mean '{names[nearest]}' ({nearest.title()})?"
    elif advice.startswith("choose"):
        advice = f"choose from {', '.join(languages())}."
    raise InputError(f"There is no language '{asked}'; {advice} For one that espeak-ng lacks, use 'letters'.")


@cache
def _voices() -> dict[str, tuple[str, bytes]]:
    """For each language code, the name and the file of the voice that claims it most strongly."""
    try:
        claims = sorted(_espeak.call("voices"), reverse=True)
    except Crash:
        raise InputError("espeak-ng cannot list its languages; reinstall espeakng-loader.") from None
    missing = [code for code in _OFTEN_MISSING if not os.path.exists(f"{paths()[1]}/{code}_dict")]
    return {code: (name, file) for _, code, name, file in claims if code not in missing}
