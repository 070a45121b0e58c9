import numpy as np

import spssx
from spssx.alignment._aligner import BEAM, Aligner
from spssx.alignment._stages import Stages
from spssx.corpus._cache import Cache
from spssx.fitting._held_out import realign_held_out


def realigned(data, folder):
    return realign_held_out(data, 2, BEAM, Stages(Cache(folder / "stages", folder), "key"))


def test_it_improves_the_spectrum_of_real_speech(arctic, tmp_path):
    names = (arctic / "train.list").read_text().split()
    config = {stream: {"model": "hsmm"} for stream in ("pitch", "voicing", "aperiodicity", "duration")}
    config |= {"spectrum": {"trees": 12, "strength": 3, "smooth_share": 0}, "synthesis": {"refine": False}}
    without, after = (
        spssx.evaluate(
            spssx.train(
                arctic, ids=names[:40], config=config | {"held_out_alignments": rounds}, work=tmp_path
            ),
            arctic,
            ids=names[40:70],
            work=tmp_path,
        )["mcd_db"]
        for rounds in (0, 4)
    )
    assert after < without - 0.01


def test_it_repairs_boundaries_that_were_moved(toy_data, tmp_path):
    moved = toy_data.durations.copy()
    for phone in toy_data.phone_offsets[:-1:5] + 2:
        moved[phone - 1, -1] += (moved[phone] - 1).sum()
        moved[phone] = 1
    found = realigned(toy_data.with_durations(moved), tmp_path).durations
    truth, wrong, repaired = (each.sum(axis=1).cumsum() for each in (toy_data.durations, moved, found))
    assert (
        np.abs(repaired - truth)[wrong != truth].mean() < 0.2 * np.abs(wrong - truth)[wrong != truth].mean()
    )


def test_an_utterance_that_it_loses_keeps_its_first_alignment(toy_data, tmp_path, monkeypatch):
    posteriors, first = Aligner.posteriors, toy_data.phones_of(slice(0, 1))

    def losing_the_first(*arguments, **options):
        moments, likelihoods = posteriors(*arguments, **options)
        likelihoods[0], moments["spectrum"].mean[first] = -np.inf, 0
        return moments, likelihoods

    monkeypatch.setattr(Aligner, "posteriors", losing_the_first)
    before, after = (data.moments["spectrum"].mean for data in (toy_data, realigned(toy_data, tmp_path)))
    np.testing.assert_array_equal(after[first], before[first])
    assert not np.array_equal(after, before)
