import itertools
import json
import pickle
import re
import unicodedata
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from spssx import InputError
from spssx._core.text import KEYS
from spssx.corpus._questions._text_questions import text_questions
from spssx.voice._label_file import format_label, parse_label
from spssx.voice._text._espeak import languages
from spssx.voice._text._front_end import FrontEnd
from spssx.voice._text._phone_names import ipa_of, name_of

ENGLISH = FrontEnd("en-us")


def said(label):
    return [(w.text, "".join(map(ipa_of, label.phones[w.first_phone : w.end_phone]))) for w in label.words]


def fields(context):
    return dict(field.split(":") for field in context.split("/")[1:-1])


def of_syllables(label, key):
    return " ".join(fields(context)[key] for context in label.contexts if "/ro:nucleus/" in context)


def test_words_keep_their_phones_where_espeak_joins_or_splits_them():
    text = '  "One of the 21 cats," I had been told.'
    label = ENGLISH.label(text)
    assert said(label)[:5] == [
        ("One", "wʌn"),
        ("of", "ʌv"),
        ("the", "ðə"),
        ("21", "twɛntiwʌn"),
        ("cats", "kæts"),
    ]
    assert said(label)[6:8] == [("had", "hɐd"), ("been", "bɪn")]
    assert all(text[word.start : word.end] == word.text for word in label.words)


def test_positions_and_counts_are_those_of_the_sentence():
    label = ENGLISH.label("The banana fell, did it?")
    expected = {
        "st": "0 0 2 0 2 2 0",
        "sw": "1 1 2 3 1 1 1",
        "swb": "1 3 2 1 1 1 1",
        "sp": "1 2 3 4 5 1 2",
        "ns": "0 0 0 1 1 0 1",
        "nsb": "2 2 1 1 0 0 0",
        "ds": "0 0 0 1 2 0 1",
        "dsb": "2 1 2 1 0 0 0",
        "wpb": "3 2 2 2 1 2 1",
        "pu": "1 1 1 1 1 2 2",
        "rst": "0 2 0 2 2 0 x",
        "id": "DhAx x x x x x Iht",
        "pk": "comma comma comma comma comma question question",
    }
    assert {key: of_syllables(label, key) for key in expected} == expected
    assert label.contexts[3].startswith("Dh^Ax-b+Ah=n@1_2/ro:onset/hw:1/hwb:6/")


def test_a_label_follows_the_pauses_that_were_found():
    transcript = ENGLISH.transcribe("Well, we go")
    every, optional = transcript.with_optional_pauses()
    assert optional.nonzero()[0].tolist() == [0, 4, 7, 10] and len(every) == 11
    assert transcript.default_pauses == [True, True, False, True]
    label = transcript.label([False, False, True, True])
    assert " ".join(map(ipa_of, label.phones)) == "w ɛ l w iː pau g oʊ pau"
    assert of_syllables(label, "pa") == "0 1 1"
    assert [(word.first_phone, word.end_phone) for word in label.words] == [(0, 3), (3, 5), (6, 8)]


def test_each_question_asks_of_one_field_only():
    contexts = ENGLISH.label("She sells 66 sea shells, doesn't she? Yes; many a morning!").contexts
    questions = text_questions(contexts)
    asked = questions.ask(contexts)
    answers = dict(zip(questions.names, asked.dense().T.tolist(), strict=True))
    quinphones = [re.split("[-^+=@]", context)[:5] for context in contexts]
    for column, place in enumerate(["LL", "L", "C", "R", "RR"]):
        assert answers[f"{place}-nasal"] == [names[column] in ("m", "n", "Ng") for names in quinphones]
    assert answers["sp<=2"] == [fields(context)["sp"] in ("1", "2") for context in contexts]
    for name, numbers in list(zip(questions.factor_names, asked.numbers.T, strict=True))[2:]:
        assert [f"{n:g}".replace("nan", "x") for n in numbers] == [fields(c)[name] for c in contexts]


def test_the_manual_lists_every_field():
    manual = (Path(__file__).parents[2] / "docs" / "text.md").read_text(encoding="utf-8")
    assert [key for key in KEYS if f"`{key}`" not in manual] == []


def test_russian_consonants_are_palatalised_and_a_word_may_lack_a_vowel():
    assert said(FrontEnd("ru").label("В мире")) == [("В", "v"), ("мире", "mʲirʲi")]


def test_mandarin_has_its_four_tones():
    assert of_syllables(FrontEnd("cmn").label("妈，麻，马，骂。"), "to") == "t55 t35 t214 t51"


def test_a_switch_of_language_is_not_read_as_phones():
    assert said(FrontEnd("ru").label("да hello"))[1] == ("hello", "hələʊ")


def test_letters_serve_any_script(caplog):
    front_end = FrontEnd("letters")
    label = front_end.label("Ọba, мама 12")
    assert list(map(ipa_of, label.phones)) == ["pau", "ọ", "b", "a", "pau", "м", "а", "м", "а", "pau"]
    assert of_syllables(label, "sn") == "1 2 2 2"
    assert "'12' cannot be read" in caplog.text


def test_every_language_gives_labels_that_an_engine_can_carry():
    assert len(languages()) > 100
    for language in languages():
        label = FrontEnd(language).label("Ana 888, да 1234567890?")
        assert all(re.fullmatch(r"[-\w^+=@/:]{1,1000}", context, re.ASCII) for context in label.contexts)
        assert parse_label(format_label(label).splitlines(), language).contexts == label.contexts


@pytest.mark.parametrize("ipa", ["x", "tʃʲ", "ɑ̃ː", "ж", "𐐨", "aɪ"])
def test_a_name_gives_its_phone_back(ipa):
    assert name_of(ipa).isalnum() and name_of(ipa) != "x" and ipa_of(name_of(ipa)) == ipa


@pytest.mark.parametrize(("phone", "nearest"), [("ʒ", "z"), ("iː", "i"), ("tʲ", "t"), ("ɔ", "o"), ("ɲ", "n")])
def test_the_nearest_phone_is_a_like_one(phone, nearest):
    stored = ENGLISH.to_json() | {"lexicon": {"it": phone}, "phones": list("aeioutdksznl")}
    assert said(FrontEnd.from_json(stored).label("it")) == [("it", nearest)]


def test_an_unheard_phone_is_replaced_with_one_warning(caplog):
    trained = ENGLISH.having_heard(ENGLISH.label("sue me too").contexts)
    stored = FrontEnd.from_json(json.loads(json.dumps(trained.to_json())))
    assert said(stored.label("shoe shoe")) == [("shoe", "suː")] * 2
    assert caplog.messages == ["The voice never heard the phone /ʃ/; it says /s/ instead."]


@pytest.mark.parametrize(
    "damage", [{"format": 2}, {"language": 1}, {"phones": [""]}, {"lexicon": {"a": "!"}}]
)
def test_a_damaged_stored_front_end_is_refused(damage):
    with pytest.raises(ValueError):
        FrontEnd.from_json(ENGLISH.to_json() | damage).label("a")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Dr. J. Smith paid 3.50. Why?! No... not I. Go",
            ["Dr. J. Smith paid 3.50", "Why", "No not I", "Go"],
        ),
        ("A title\n\nOne line\nand another.", ["A title", "One line and another"]),
        ("one,two--three—four (1,000)", ["one two three four 1,000"]),
    ],
)
def test_text_is_cut_into_sentences(text, expected):
    for source in (text, text.split("\n"), text.splitlines(keepends=True)):
        labels = list(ENGLISH.sentences(source))
        assert [" ".join(word.text for word in label.words) for label in labels] == expected
        assert all(text[word.start : word.end] == word.text for label in labels for word in label.words)


def test_endless_text_without_punctuation_is_read_in_parts():
    labels = itertools.islice(ENGLISH.sentences(itertools.repeat("on and on")), 2)
    assert [len(label.words) for label in labels] == [80, 80]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "nothing to say"),
        (" ?!… — \0", "nothing to say"),
        ("a" * 10_000, "word of 10,000"),
        ("a " * 20_000, "limit"),
    ],
    ids=["empty", "punctuation", "one letter", "too long"],
)
def test_unspeakable_text_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        ENGLISH.label(text)


def test_text_that_crashes_espeak_is_still_read():
    words = said(ENGLISH.label("see " + "b." * 23 + "b now"))
    assert (words[0], words[-1]) == (("see", "siː"), ("now", "naʊ"))
    assert words[1][1].count("biː") == 24


def test_odd_characters_are_read_or_harmless():
    assert said(ENGLISH.label("🐈")) == [("🐈", "kæt")]
    plain = ENGLISH.label("it's a fine café").contexts
    assert ENGLISH.label(unicodedata.normalize("NFD", "it’s\xa0a\x01 ﬁne\udc80 ca\xadfé")).contexts == plain


@pytest.mark.parametrize(
    ("asked", "advice"), [("en-su", "'en-us'"), ("russian", "'ru'"), ("../x", "letters")]
)
def test_a_mistyped_language_gets_advice(asked, advice):
    with pytest.raises(InputError, match=advice):
        FrontEnd(asked)


@pytest.mark.parametrize(
    ("language", "locales"),
    {
        "en-us": "en_US en_US.UTF-8 en_CA en-Latn-US en-US-posix",
        "en-gb": "en_GB en_AU en_IN en-UK en_IE@euro en-001",
        "en-029": "en_JM",
        "fr": "fr_CA fr_LU.ISO8859-1",
        "fr-be": "fr_BE",
        "es": "es_ES",
        "es-419": "es_AR es_US es-419",
        "pt-br": "pt_BR",
        "pt": "pt_AO",
        "cmn": "zh zh_CN zh-Hant-TW zh-Hans cmn-Hans-CN",
        "yue": "zh_HK zh-Hant-MO zh-yue",
        "vi": "vi_VN",
        "nb": "no no_NO nn_NO",
        "de": "de-DE de_CH de-AT-1996",
        "sr": "sr_RS@latin sr-Cyrl-RS",
        "he": "iw_IL",
    }.items(),
)
def test_a_locale_gives_the_nearest_language(language, locales):
    assert {FrontEnd(locale).language for locale in locales.split()} == {language}


@pytest.mark.parametrize(
    ("language", "text", "ipa"),
    [
        ("ru", "за́мок замо́к глаза́ по́лосы", "zˈɑmʌk zamˈok gɭazˈɑ pˈoɭʌsy"),
        ("ru", "борьбы́ дела́ се́веро-за́пад", "bʌrɪbˈy dʲiɭˈɑ sʲˈevʲirʌzˈɑpʌt"),
        ("uk", "голова́", "holoβˈa"),
        ("bg", "вода́", "vodˈa"),
        ("it", "áncora ancóra", "ˈankora ankˈora"),
        ("es", "papá", "papˈa"),
    ],
)
def test_a_marked_vowel_takes_the_stress(language, text, ipa):
    assert list(FrontEnd(language).show(text))[1] == f"/{ipa}/"


def test_text_is_shown_as_it_would_be_spoken(tmp_path):
    (tmp_path / "my.txt").write_text("cat kˈɑt", encoding="utf-8")
    assert list(ENGLISH.show(["See my", "cat, Tom! Why?"], lexicon=tmp_path / "my.txt")) == [
        "See my cat, Tom!",
        "/sˈiː maɪ kˈɑt | tˈɑːm/",
        "Why?",
        "/wˈaɪ/",
    ]


@pytest.mark.parametrize(
    ("written", "ipa"),
    [("rɛd", "ɹˈɛd"), ("nuː ˈjɔːk", "nˈuː jˈɔːk"), ("p ɪ ˈk ɑː n", "pɪkˈɑːn"), ("R3D", "ɪt")],
)
def test_ssml_gives_a_word_its_ipa(written, ipa, caplog):
    shown = list(ENGLISH.show(f"<speak>Say <phoneme alphabet='ipa' ph='{written}'>it</phoneme> now</speak>"))
    assert shown[1] == f"/sˈeɪ {ipa} nˈaʊ/"
    assert ("is not IPA" in caplog.text) == (written == "R3D")


def test_a_front_end_and_its_transcripts_can_be_pickled():
    trained = ENGLISH.having_heard(ENGLISH.label("sue me").contexts)
    front_end, transcript = pickle.loads(pickle.dumps((trained, trained.transcribe("shoe"))))
    assert said(front_end.label("shoe")) == said(transcript.label()) == [("shoe", "suː")]


@pytest.mark.parametrize(("version", "warnings"), [("1.49.2", 1), ("{}.9", 0), ("", 0)])
def test_another_release_of_espeak_is_named_once(version, warnings, caplog):
    stored = ENGLISH.to_json()
    release = ".".join(stored.pop("espeak_version").split(".")[:2])
    front_end = FrontEnd.from_json(stored | ({"espeak_version": version.format(release)} if version else {}))
    assert front_end.label("One. Two.") and front_end.label("Three.")
    assert ["espeak-ng 1.49" in message for message in caplog.messages] == [True] * warnings


def test_threads_may_read_different_languages_at_once():
    def read(job):
        return FrontEnd(job[0]).label(f"{job[1]} radio 7").contexts

    jobs = [(language, n) for n in range(15) for language in ("en-us", "de", "es")]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(read, jobs)) == list(map(read, jobs))
