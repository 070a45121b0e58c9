"""From a language as people write it, such as `fr_CA` or `zh-Hant-TW`, to espeak-ng's nearest."""

import re
from functools import cache

from spssx._core.text import nearest_languages
from spssx._errors import InputError, suggest
from spssx.voice._text._espeak import languages

LETTERS_ONLY = "letters"

# A language, then perhaps a script, a region, and variants that change no sound.
_LOCALE = re.compile(
    r"(?:zh-(?=(?:cmn|yue)\b))?[a-z]{2,3}(?:-[a-z]{4})?"
    r"(?:-([a-z]{2}|\d{3}))?(?:-\d{4}|-posix|-valencia|-u-.+)?"
)
# ISO 3166, by first letter, with uk, eu and xk. Anything else is taken for a slip, as in `en-su`.
_REGIONS = """
a:defgilmoqrstuwxz b:abdefghijlmnoqrstvwyz c:acdfghiklmnoruvwxyz d:ejkmoz e:ceghrstu f:ijkmor
g:abdefghilmnpqrstuwy h:kmnrtu i:delmnoqrst j:emop k:eghimnprwyz l:abcikrstuvy m:acdefghklmnopqrstuvwxyz
n:acefgilopruz o:m p:aefghklmnrstwy q:a r:eosuw s:abcdeghijklmnorstvxyz t:cdfghjklmnortvwz u:agkmsyz
v:aceginu w:fs x:k y:et z:amw
"""

_languages = cache(languages)


def find_language(asked: str) -> str:
    """espeak-ng's code, or "letters"."""
    # A POSIX locale may end in an encoding and a modifier, as in sr_RS.UTF-8@latin.
    code = re.sub(r"(?<=\w)[.@].*", "", asked.strip().lower().replace("_", "-"))
    if code == LETTERS_ONLY:
        return code
    if found := next((near for near in _candidates(code) if near in _languages()), None):
        return found
    raise InputError(
        f"There is no language '{asked}'; {_advice(code)} For one that espeak-ng lacks, use 'letters'."
    )


def _candidates(code: str) -> list[str]:
    """The nearest comes first. What is not a well-formed locale has to be a code as it stands."""
    nearest = nearest_languages(code.encode(errors="replace").decode())
    if not (locale := _LOCALE.fullmatch(code)):
        return nearest[:1]
    region = locale[1] or ""
    is_slip = region.isalpha() and not re.search(rf"{region[0]}:\w*{region[1]}", _REGIONS)
    return nearest[:1] if is_slip else nearest


def _advice(code: str) -> str:
    known = _languages()
    names = {name.lower(): own for own, name in sorted(known.items(), key=lambda item: -len(item[0]))}
    names = {name.split(" (")[0]: own.partition("-")[0] for name, own in names.items()} | names
    advice = suggest(code, [*known, *names, LETTERS_ONLY])
    if (nearest := advice.partition("'")[2][:-2]) in names.keys() - known.keys():
        return f"did you mean '{names[nearest]}' ({nearest.title()})?"
    return f"choose from {', '.join(known)}." if advice.startswith("choose") else advice
