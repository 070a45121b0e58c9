"""Questions about classes of phones."""

from collections.abc import Iterator, Mapping
from itertools import product

from spssx.context._factor import Question
from spssx.context._phonetics import classes_of

_CROSSED = (
    (("voiced", "voiceless"), ("consonant", "stop", "fricative", "obstruent", "plosive", "sibilant")),
    (("labial", "coronal", "alveolar", "dorsal"), ("stop", "fricative", "obstruent", "sonorant")),
    (("high", "mid", "low"), ("front", "central", "back")),
    (("sonorant", "continuant", "rounded", "rhotic", "long"), ("consonant", "vowel")),
)


def phone_classes(phones: Mapping[str, str], pauses: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    """The members of each distinct class, given the IPA of each phone's name."""
    members: dict[str, set[str]] = {}
    for name, ipa in phones.items():
        for kind in classes_of(ipa):
            members.setdefault(kind, set()).add(name)
        members.setdefault(f"like-{min(n for n, other in phones.items() if other[0] == ipa[0])}", set()).add(
            name
        )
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
