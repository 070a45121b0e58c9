"""Questions about classes of phones."""

from collections.abc import Collection, Iterator, Mapping
from itertools import product

from spssx._core.text import classes_of, ipa_of, name_of
from spssx.corpus._questions._thresholds import Question

_DIGRAPHS = {"ch": "tʃ", "dh": "ð", "ng": "ŋ", "sh": "ʃ", "th": "θ", "zh": "ʒ", "@": "ə"}
_ARPABET_TABLE = """
aa:ɑː ae:æ ah:ʌ ao:ɔː aw:aʊ ax:ə axr:ɚ ay:aɪ eh:ɛ er:ɝ ey:eɪ ih:ɪ ix:ᵻ iy:iː ow:oʊ oy:ɔɪ uh:ʊ uw:uː
dx:ɾ el:l̩ em:m̩ en:n̩ hh:h hv:ɦ jh:dʒ nx:n q:ʔ r:ɹ y:j
"""
_ARPABET = dict(entry.split(":") for entry in _ARPABET_TABLE.split())
_CROSSED = (
    (("voiced", "voiceless"), ("consonant", "stop", "fricative", "obstruent", "plosive", "sibilant")),
    (("labial", "coronal", "alveolar", "dorsal"), ("stop", "fricative", "obstruent", "sonorant")),
    (("high", "mid", "low"), ("front", "central", "back")),
    (("sonorant", "continuant", "rounded", "rhotic", "long"), ("consonant", "vowel")),
)


def guess_sounds(names: Collection[str]) -> dict[str, str]:
    """IPA for the phones of someone else's labels: ARPAbet, this package's names, or spellings like `sh`."""
    plain = {name: name.lower().rstrip("012") or name for name in names}
    arpabet = len({"ae", "ah", "eh", "er", "ih", "iy"}.intersection(plain.values())) >= 4
    spellings = _DIGRAPHS | (_ARPABET if arpabet else {})
    return {
        name: spellings.get(plain[name]) or ipa_of(name).lower().replace(":", "ː") for name in sorted(names)
    }


def phone_classes(phones: Mapping[str, str], pauses: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    """The members of each distinct class, given the IPA of each phone's name."""
    members: dict[str, set[str]] = {}
    for name, ipa in phones.items():
        for kind in classes_of(ipa):
            members.setdefault(kind, set()).add(name)
        members.setdefault(f"like-{name_of(ipa[0])}", set()).add(name)
    members = dict(sorted(members.items()))
    for first, second in (pair for lists in _CROSSED for pair in product(*lists)):
        members[f"{first}-{second}"] = members.get(first, set()) & members.get(second, set())
    members["silent"] = set(pauses)
    members["silent-or-voiceless"] = members.get("voiceless", set()).union(pauses)
    distinct = {tuple(sorted(names)): kind for kind, names in reversed(members.items()) if len(names) > 1}
    return {kind: names for names, kind in reversed(distinct.items())}


def class_questions(
    name: str, before: str, after: str, classes: Mapping[str, tuple[str, ...]]
) -> Iterator[Question]:
    for kind, members in classes.items():
        yield f"{name}-{kind}", tuple(before + member + after for member in members)
