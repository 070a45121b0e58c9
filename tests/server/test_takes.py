"""What the prompter offers to read, what it says of a take, and what it leaves in the folder."""

import re

import numpy as np
import pytest
import soundfile

import spssx
from spssx.server._recording._prompter import Prompter

RATE = 16_000
PROSE = (
    "“Come in,” said Dr. Lee, who was\nwaiting by the door. “Is it\nraining again today?” No.\n\n"
    "* * *\n\nThe kettle was already singing.\n"
)
SENTENCES = {
    "“Come in,” said Dr. Lee, who was waiting by the door.",
    "“Is it raining again today?”",
    "The kettle was already singing.",
}


def prompter_with(text, folder, encoding="utf-8", language=None):
    (folder / "text.txt").write_bytes(text.encode(encoding))
    return Prompter(folder / "me", language, folder / "text.txt")


def texts(prompter):
    return [prompt.text for prompt in prompter.prompts.values()]


def reading(voice, text):
    samples = np.pad(voice.speak(text, rate=RATE).samples, RATE // 3)
    return 0.5 * samples / np.abs(samples).max() + np.random.default_rng(0).normal(0, 1e-4, len(samples))


def test_the_english_prompts_cover_pairs_sooner_than_any_shuffle(tmp_path):
    prompts = list(Prompter(tmp_path, None, None).prompts.values())
    assert len(prompts) == 300

    def covered_by_1000_phones(order):
        within = np.cumsum([len(prompt.phones) for prompt in order]) <= 1000
        return len({pair for prompt in order[: within.sum()] for pair in prompt.pairs})

    shuffles = [list(np.random.default_rng(seed).permutation(prompts)) for seed in range(20)]
    assert covered_by_1000_phones(prompts) > 1.1 * max(map(covered_by_1000_phones, shuffles))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_prose_is_cut_into_sentences_as_written(encoding, tmp_path):
    assert set(texts(prompter_with(PROSE.replace("\n", "\r\n"), tmp_path, encoding))) == SENTENCES


@pytest.mark.parametrize("row", ["{1}", "{0}. {1}", "a{0:04}\t{1}", "- {1}", "\x1b[32m{1}\x1b[0m"])
def test_a_list_has_a_sentence_a_line(row, tmp_path):
    lines = ["Turn on the kitchen light", "What is the weather like", "Turn on the kitchen light"]
    text = "\n".join(row.format(*each) for each in enumerate(lines, 1))
    assert sorted(texts(prompter_with(text, tmp_path))) == lines[:2]


def click(samples):
    return np.concatenate([samples, 0.3 * np.hanning(300) * np.sin(np.arange(300)), np.zeros(200)])


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda take: take, None),
        (click, None),
        (lambda take: 4 * take, "clips"),
        (lambda take: np.clip(take, -0.15, 0.15), "clips"),
        (lambda take: take / 40, "soft"),
        (lambda take: take + np.random.default_rng(1).normal(0, 0.015, len(take)), "noisy"),
        (lambda take: take[np.abs(take).argmax() - 400 :], "start is cut off"),
        (lambda take: take[: np.convolve(take**2, np.ones(2400)).argmax()], "end is cut off"),
        (lambda take: np.pad(take[: int(0.9 * RATE)], RATE // 2, "constant"), "too short"),
        (lambda take: np.tile(take[:4000], 8), "No speech"),
        (lambda take: take[:0], "No speech"),
    ],
)
def test_a_takes_fault_is_named(spoil, fault, voices, tmp_path):
    prompter = prompter_with("Our morning walk along the river was wonderful.", tmp_path)
    (prompt,) = prompter.prompts.values()
    faults = prompter.save(prompt, spoil(reading(voices["built-in"], prompt.text)), RATE)
    assert faults == [] if fault is None else len(faults) == 1 and re.search(fault, faults[0])


def test_a_retake_keeps_the_earlier_one_and_a_later_sitting_carries_on(voices, tmp_path):
    prompter = prompter_with(PROSE, tmp_path, language="en-gb")
    prompt = list(prompter.prompts.values())[1]
    take = reading(voices["built-in"], prompt.text)
    for samples in take / 2, take, take * 0:
        prompter.save(prompt, samples, RATE)
    folder = tmp_path / "me"
    np.testing.assert_allclose(soundfile.read(folder / "wav/take0001.wav")[0], take, atol=2**-23)
    np.testing.assert_allclose(soundfile.read(folder / ".earlier/take0001-1.wav")[0], take / 2, atol=2**-23)
    later = Prompter(folder, None, None)
    assert later.language == "en-gb" and texts(later)[0] == prompt.text and set(texts(later)) == SENTENCES
    assert later.progress() == prompter.progress() and later.progress()["minutes"] == len(take) / RATE / 60
    with pytest.raises(spssx.InputError, match="was recorded in 'en-gb'"):
        Prompter(folder, "de", None)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("new --language de", "--text"),
        ("new --text none.txt", "none.txt"),
        ("new --text empty.txt", "empty.txt"),
        ("empty.txt", "not a folder"),
        (".", "other recordings"),
    ],
)
def test_a_mistake_is_named_and_makes_no_folder(words, reason, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "empty.txt", "song.mp3":
        (tmp_path / name).touch()
    status, _, errors = command("record", *words.split())
    assert status == 1 and reason in errors and not (tmp_path / "new").exists()
