"""Correct how words are said. Every voice of the language follows your corrections, in every program."""

import unicodedata
from argparse import ArgumentParser, Namespace
from pathlib import Path

from spssx._errors import InputError, suggest

_USAGE = "give `add WORD SAYING`, `add --file FILE`, `remove WORD` or `list`; put a phrase in quotes"
_MOST_SUGGESTED = 2000  # entries; the nearest of more takes too long to find


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("action", nargs="?", choices=("list", "add", "remove"), default="list", help="default: list")
    add("word", nargs="?", metavar="WORD", help="a word, or a phrase in quotes")
    add("saying", nargs="?", metavar="SAYING", help="words that sound like it, or its IPA")
    add("-f", "--file", type=Path, metavar="FILE", help="add every entry of a lexicon file")
    which = parser.add_mutually_exclusive_group().add_argument
    which("--language", metavar="CODE", help="whose lexicon it is (default: the built-in voice's)")
    which("-v", "--voice", type=Path, metavar="VOICE", help="use this voice's language")


def run(arguments: Namespace) -> None:
    given = tuple(value is not None for value in (arguments.word, arguments.saying, arguments.file))
    match arguments.action, given:
        case "add", (True, True, False):
            _add(arguments.word, arguments.saying, _language(arguments))
        case "add", (False, False, True):
            _add_file(arguments.file, _language(arguments))
        case "remove", (True, False, False):
            _remove(arguments.word, _language(arguments))
        case "list", (False, False, False):
            _list(_language(arguments) if arguments.language or arguments.voice else None)
        case _:
            arguments.parser.error(_USAGE)


def _language(arguments: Namespace) -> str:
    """Without its accent."""
    from spssx.voice._text._locales import find_language
    from spssx.voice._voice import Voice

    if arguments.language is not None:
        code = find_language(arguments.language)
    elif not (code := Voice.load(arguments.voice)._language or ""):
        raise InputError(f"{arguments.voice} knows labels only, and so has no language; give --language.")
    return code.partition("-")[0]


def _add(word: str, saying: str, language: str) -> None:
    from spssx._core.text import typed_entry
    from spssx.voice._text._user_lexicon import UserLexicon, shown_saying

    try:
        word, saying = typed_entry(word, saying, language)
    except InputError as error:
        raise InputError(f"{error}.") from None
    with UserLexicon(language).changing() as entries:
        earlier = entries.get(word, saying)
        entries[word] = saying
    replaced = "" if earlier == saying else f", and no longer as {shown_saying(earlier)}"
    print(f"In '{language}', '{word}' is now said as {shown_saying(saying)}{replaced}.")


def _add_file(file: Path, language: str) -> None:
    from spssx.voice._text._lexicon import read_lexicon
    from spssx.voice._text._user_lexicon import UserLexicon

    added = read_lexicon(file, language, own=True)
    with UserLexicon(language).changing() as entries:
        entries.update(added)
    print(f"Added {len(added):,} to the lexicon for '{language}', which now has {len(entries):,}.")


def _remove(word: str, language: str) -> None:
    from spssx.voice._text._user_lexicon import UserLexicon

    word = " ".join(unicodedata.normalize("NFC", word).replace("’", "'").split())
    with UserLexicon(language).changing() as entries:
        found = (
            [word] if word in entries else [each for each in entries if each.casefold() == word.casefold()]
        )
        if not found:
            few = 0 < len(entries) <= _MOST_SUGGESTED
            remedy = suggest(word, entries) if few else "`spssx lexicon list` shows what there is."
            raise InputError(f"the lexicon for '{language}' has no entry '{word}'; {remedy}")
        for each in found:
            del entries[each]
    print(f"Removed {' and '.join(map(repr, found))} from the lexicon for '{language}'.")


def _list(language: str | None) -> None:
    from spssx.voice._text._user_lexicon import UserLexicon, languages_with_lexicons, shown_saying

    rows = [
        f"{code}\t{word}\t{shown_saying(saying)}"
        for code in ([language] if language else languages_with_lexicons())
        for word, saying in UserLexicon(code).read().items()
    ]
    print("\n".join(rows) or "There are no corrections; add one with `spssx lexicon add WORD SAYING`.")
