"""Paragraphs, headings, chapters and short lines are heard."""

import textwrap
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from spssx.voice._text._front_end import FrontEnd

ENGLISH = FrontEnd("en-us")
PROSE = (
    "On Monday my sister and Anna Smith left London for Paris where I met them near Notre Dame and later "
    "John Miller told us that Queen Victoria had once walked along the Seine with Prince Albert in August"
)


def gap(voice, text, **controls):
    """The seconds between the word "one" and the next."""
    words = voice.trajectories(text, **controls).words
    at = [word.text for word in words].index("one")
    return words[at + 1].start - words[at].end


def sentences(text):
    return list(ENGLISH.show(text))[::2]


@pytest.mark.parametrize(
    "texts",
    [
        ["one. Two", "one.\n\nTwo", "one.\n\n## Two", "one.\n\n# Two"],
        ["one\nTwo", "one\n\nTwo", "### one\nTwo", "# one\n\nTwo"],
        ["- one\n- Two", "one\r\n\r\n\r\nTwo", "one\n\n* * *\n\nTwo", "one\n===\nTwo"],
        [
            "one. Chapter 2.",
            "one.\n\nChapter 2 is long.",
            "one.<h2>Chapter 2</h2>",
            "one.\n\nCHAPTER II\n\nGo",
        ],
        ["<speak><s>one</s><s>Two</s></speak>", "<speak><p>one</p><p>Two</p></speak>"],
    ],
)
def test_each_larger_division_has_a_longer_pause(voice, texts):
    gaps = [gap(voice, text) for text in texts]
    assert all(longer > shorter + 0.25 for shorter, longer in pairwise(gaps))


def test_the_first_words_do_not_wait(voice):
    assert voice.speak("\n\n# Title").words[0].start == voice.speak("Title").words[0].start


def test_the_pause_is_in_the_sound_and_shrinks_with_speed(voice):
    speech = voice.speak("one.\n\n# Two")
    one, two = speech.words
    middle = speech.samples[round((one.end + 0.5) * speech.rate) : round((two.start - 0.5) * speech.rate)]
    assert abs(middle).max() < abs(speech.samples).max() / 10
    assert speech.phones[-1].end == pytest.approx(speech.seconds)
    assert gap(voice, "one.\n\n# Two", speed=2) < (two.start - one.end) / 2


def test_a_break_stands_for_the_pause_between_paragraphs(voice):
    paragraphs, plain = (
        f'<speak><{tag}>one</{tag}><break time="1s"/><{tag}>Two</{tag}></speak>' for tag in "ps"
    )
    assert gap(voice, paragraphs) == pytest.approx(gap(voice, plain))


@pytest.mark.parametrize(
    "lines",
    [
        ["Shopping list", "milk", "six free range eggs", "bread"],
        ["Preheat the oven to a high heat", "Mix the flour and the sugar well", "Bake until brown"],
        [
            "The Lost Key of the Old House",
            "It was a dark night and nobody in the whole village could find any rest",
        ],
    ],
)
def test_short_lines_without_punctuation_stand_apart(lines):
    ended = [line + "\n" for line in lines]
    assert sentences("\n".join(lines)) == sentences(ended) == [line + "." for line in lines]


def test_the_command_keeps_the_short_lines_of_a_file_apart(command, voice, tmp_path):
    (file := tmp_path / "list.txt").write_text(text := "Pears\nMilk\n")
    assert command("say", "--show-text", "--file", file)[1].split("\n")[:-1:2] == ["Pears.", "Milk."]
    assert command("say", "--file", file, "-o", tmp_path / "list.wav")[0] == 0
    assert soundfile.info(tmp_path / "list.wav").frames == len(voice.speak(text).samples)


@pytest.mark.parametrize(
    ("pieces", "text"),
    [
        (["Anna", "Smith", "likes", "green pears."], "Anna Smith likes green pears."),
        (["## Pears", "Anna", "sings", "", "---", "Go\r", "on"], "## Pears\nAnna sings\n\n---\nGo on"),
        (['<?xml version="1.0"?>', "<speak", "><sub", 'alias="two">b</sub>', "pears</speak>"], "two pears"),
    ],
)
def test_pieces_without_line_ends_run_on(voice, pieces, text):
    assert np.array_equal(voice.speak(pieces).samples, voice.speak(text).samples)


@pytest.mark.parametrize("width", [28, 34, 40, 50, 60, 72, 80])
def test_wrapped_prose_runs_on(width):
    assert sentences(textwrap.fill(PROSE, width)) == [PROSE + "."]


def test_a_line_that_a_number_continues_runs_on():
    assert sentences("The hall holds\n4 people.") == ["The hall holds four people."]
    assert sentences("Ingredients\n2 eggs\n3 pears") == ["Ingredients.", "two eggs.", "three pears."]


def test_the_lines_of_ssml_run_on():
    assert sentences("<speak>Hello\nWorld</speak>") == ["Hello World."]
