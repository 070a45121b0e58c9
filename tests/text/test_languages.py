"""Text in more than one language: other voices, and failing those the nearest sounds."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

import spssx
from spssx.voice._text._front_end import FrontEnd
from spssx.voice._text._phone_names import ipa_of

NARROW = Path(__file__).parents[1] / "fixtures" / "text.spssx"  # at 8 kHz


@pytest.fixture
def install(tmp_path, reading_in):
    def add(name, language):
        reading_in(language, spssx.Voice.load(NARROW)).save(tmp_path / "voices" / f"{name}.spssx")
        return spssx.Voice.load(name)

    return add


@pytest.fixture
def shown(command):
    def show(text, *options):
        status, out, err = command("say", "--show-text", text, *options)
        assert status == 0, err
        return out.split("\n")[:-1:2], out.split("\n")[1::2], err

    return show


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            '<speak>3 is <lang xml:lang="de-AT">3 km</lang>, or 3</speak>',
            ["three is drei Kilometer, or three."],
        ),
        ('<speak xml:lang="es_MX">3<s xml:lang="en">3</s></speak>', ["tres.", "three."]),
        (
            '<speak><voice xml:lang="fr-CA">3</voice> <voice languages="de:en fr">3</voice></speak>',
            ["trois drei."],
        ),
        ('<speak xml:lang="en-GB">101</speak>', ["one hundred one."]),
        ("He ran 5 км за 2 часа, or 2 miles", ["He ran five километров за два часа, or two miles."]),
        ("Hi. 5 км и т. д.", ["Hi.", "пять километров и так далее."]),
        ("to 北京 in 1999", ["to 北 京 in nineteen ninety nine."]),
    ],
)
def test_each_part_is_read_by_the_rules_of_its_language(shown, text, words):
    assert shown(text)[0] == words


def test_with_no_other_voice_the_nearest_sounds_are_used_with_one_warning(voice, caplog):
    speech = spssx.Voice.load().speak('<speak>Say Москва, Россия <lang xml:lang="ru">да</lang></speak>')
    assert [word.text for word in speech.words] == ["Say", "Москва", "Россия", "да"]
    phones = [ipa_of(phone.text) for phone in speech.phones if phone.text != "pau"]
    assert set(phones) <= set(voice._stored["front_end"]["phones"]) and "skv" in "".join(phones)
    assert len(caplog.messages) == 1 and "spssx voices add" in caplog.text


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ('<speak>go <lang xml:lang="tlh-x">on</lang></speak>', "'tlh-x' is unknown"),
        ('<speak>go <voice name="../nobody">on</voice></speak>', "no installed voice named '../nobody'"),
        ("go สวัสดี on", "Thai script"),
    ],
)
def test_what_no_voice_can_read_is_named(shown, text, warning):
    words, _, errors = shown(text)
    assert words == ["go on."] and warning in errors


def test_a_foreign_r_is_an_english_voices_r_and_not_its_flapped_t(shown, tmp_path):
    parts = spssx.Voice.load()._parts  # the base knows foreign phones too, which a forest would not
    english = parts.front_end.having_heard(parts.seeds.splitlines())
    spssx.Voice(replace(parts, front_end=english)).save(path := tmp_path / "english.spssx")
    sounds = shown('<speak>Say Рим <lang xml:lang="de">drei</lang></speak>', "-v", path)[1][0]
    assert sounds.count("ɹ") == 2 and "ɾ" not in sounds


def test_kanji_among_kana_are_not_read_as_chinese(shown):
    words, _, errors = shown("go 日本です")
    assert words == ["go です."] and "kanji" in errors


def test_chinese_is_read_though_japanese_is_quoted_nearby(shown):
    assert shown("say 你好 or こんにちは or 再见")[0] == ["say 你 好 or こんにちは or 再 见."]


@pytest.mark.parametrize(
    "middle", ['<lang xml:lang="ru-RU">мама</lang>', '<voice name="olga">мама</voice>', "мама"]
)
def test_an_installed_voice_reads_its_language_at_the_first_voices_rate(voice, install, middle, caplog):
    olga = install("olga", "ru")
    speech = voice.speak(f'<speak>Hello. <s>{middle}</s><mark name="end"/> Goodbye.</speak>')
    first, alone = voice.speak("Hello."), olga.speak("мама", rate=voice.rate)
    start = len(first.samples)
    np.testing.assert_array_equal(speech.samples[start : start + len(alone.samples)], alone.samples)
    assert speech.words[1].start == pytest.approx(first.seconds + alone.words[0].start)
    assert speech.marks[0].start == speech.words[2].start
    assert speech.phones[-1].end == pytest.approx(speech.seconds, abs=1e-3) and not caplog.messages


def test_two_voices_share_a_sentence_with_hardly_a_pause(voice, install):
    install("olga", "ru")
    words = voice.speak("Say мама now").words
    assert [word.text for word in words] == ["Say", "мама", "now"]
    assert all(0 < after.start - before.end < 0.1 for before, after in pairwise(words))


def test_latin_words_go_to_an_english_voice_if_one_is_installed(shown, install):
    install("olga", "ru")
    assert shown("да hello, 5 km", "-v", "olga")[0] == ["да hello, пять километров."]
    install("ann", "en-us")
    assert shown("да hello, 5 km", "-v", "olga")[0] == ["да,", "hello,", "пять километров."]


def test_trajectories_are_all_the_voices_own(voice, install):
    without = voice.trajectories("Say мама").spectrum
    install("olga", "ru")
    np.testing.assert_array_equal(voice.trajectories("Say мама").spectrum, without)


def test_a_damaged_voice_is_named_and_passed_over(shown, install, tmp_path):
    install("olga", "ru")
    (tmp_path / "voices" / "bad.spssx").write_text("no voice")
    words, _, errors = shown('<speak><voice name="bad">Say</voice> мама</speak>')
    assert words == ["Say,", "мама."] and "bad.spssx" in errors


@pytest.mark.parametrize(
    ("written", "heard", "said"),
    [
        ("hˈaɪ", "f a i j s", "a j"),
        ("hˈaɪ", "f x a i", "x a i"),
        ("hˈaɪ", "h a ai i j", "h ai"),
        ("nˈaʊ", "n a u w", "n a w"),
        ("bˈɔ̃", "b o n", "b o n"),
        ("tʃˈɚ", "t ʃ e r", "t ʃ e r"),
        ("ɲˈo", "n j o", "n j o"),
        ("nʲˈet", "n j e t", "n j e t"),
        ("bˈʌʔn̩", "b a ə n t", "b ə ə n"),
        ("h", "f a", "f"),
    ],
)
def test_an_unheard_phone_becomes_one_two_or_none(written, heard, said):
    stored = FrontEnd("en-us").to_json() | {"lexicon": {"it": written}, "phones": heard.split()}
    label = FrontEnd.from_json(stored).label("it")
    assert " ".join(map(ipa_of, label.phones[1:-1])) == said
    nuclei = [
        ipa_of(phone)
        for phone, context in zip(label.phones, label.contexts, strict=True)
        if "ro:nucleus" in context
    ]
    assert all(nucleus[0] in "aeoə" for nucleus in nuclei)
