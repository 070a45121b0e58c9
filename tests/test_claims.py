"""The split, the scorer and the intervals behind docs/results.md."""

from importlib import import_module

import numpy as np
import pytest
from manual import ROOT

import spssx


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    return lambda name: import_module(f"bench.{name}")


def lay_out(folder, audio, table, rows):
    (folder / audio).mkdir()
    (folder / table).parent.mkdir(exist_ok=True)
    (folder / table).write_text("\n".join(rows.values()))
    for name in rows:
        (folder / audio / f"{name}.wav").touch()
    return folder


def test_arctic_as_distributed_is_split_as_published(bench, tmp_path):
    names = [f"arctic_{part}{n + 1:04}" for part, count in (("a", 593), ("b", 539)) for n in range(count)]
    lay_out(tmp_path, "wav", "etc/txt.done.data", {name: f'( {name} "Some words." )' for name in names})
    corpus = bench("claims._corpora").open_corpus("slt", tmp_path)
    assert corpus.train[:3] == ["arctic_a0440", "arctic_b0029", "arctic_a0161"] and len(corpus.train) == 1000
    assert corpus.test == [f"arctic_b{n:04}" for n in range(408, 474)]
    assert corpus.with_labels() is None
    tuning = corpus.for_tuning()
    assert sorted(tuning.train + tuning.test) == sorted(corpus.train)


def test_lj_speech_as_distributed_gives_every_fifth_clip_with_its_numbers_in_words(bench, tmp_path):
    names = [f"LJ00{chapter}-{n:04}" for chapter in (1, 2) for n in range(1, 111)]
    rows = {name: f'{name}|"A Bible" of 1455.|"A Bible" of fourteen fifty-five.' for name in names}
    corpus = bench("claims._corpora").open_corpus("lj", lay_out(tmp_path, "wavs", "metadata.csv", rows))
    assert corpus.test == names[4:100:5] and sorted(corpus.train + corpus.test) == names[:100]
    assert corpus.sentences["LJ001-0005"].text == '"A Bible" of fourteen fifty-five.'
    with pytest.raises(spssx.InputError, match="220 sentences"):
        bench("claims._corpora").open_corpus("slt", tmp_path)


def test_a_margin_has_a_paired_interval(bench):
    cell = bench("claims._tables").cell
    values = np.random.default_rng(0).normal(5, 1, 100)
    baseline, better = ({"mcd_db": [(value - gain, 1) for value in values]} for gain in (0, 0.25))
    assert float(cell(baseline, "mcd_db").split("±")[1]) == pytest.approx(1.96 * values.std() / 10, abs=0.02)
    assert cell(better, "mcd_db", baseline) == "−0.25±0.00"


def test_the_scorer_hears_a_semitone(bench, tmp_path):
    voice = spssx.Voice.load()
    for folder, shift in ("wav", 0), ("higher", 1):
        voice.speak("We were away a year.", pitch_shift=shift).save(tmp_path / folder / "a.wav")
    same, higher = (bench("score").compare(tmp_path, [tmp_path / f / "a.wav"]) for f in ("wav", "higher"))
    assert same["mcd_db"] < 0.01 and same["gv_ratio"] == pytest.approx(1)
    assert higher["f0_cents"] == pytest.approx(100, abs=15)
