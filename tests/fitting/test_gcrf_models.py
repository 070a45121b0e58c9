from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from engine_models import altered, fitted, fitter

import spssx
from spssx._progress import reporting_progress
from spssx._workers import Workers
from spssx.alignment._statistics import segment_moments
from spssx.fitting._frame_gcrf import _search as frame_search
from spssx.fitting._frame_gcrf._training import observations
from spssx.fitting._state_gcrf import _search as state_search
from spssx.fitting._state_gcrf._chains import StateChains
from spssx.fitting._state_gcrf._features import features_of
from spssx.models._chain._field import Field
from spssx.regions._moments import Moments
from spssx.regions._overlapping import OverlappingRegions
from spssx.regions._pooling import pool
from spssx.voice._model import STREAMS, Request

NO_PRIOR = {
    "regions": "trees",
    "prior": 1e-6,
    "precision_prior": 1e-6,
    "noise": 0,
    "passes": 100,
    "tolerance": 1e-9,
}


@pytest.fixture(scope="module")
def data(toy_data):
    return toy_data.with_durations(toy_data.durations)


@pytest.fixture(scope="module")
def state_models(data):
    orders = dict(zip(STREAMS, (1, 2, 0, 1, 2), strict=True))
    return {s: fitted("state-gcrf", data, s, order=orders[s], trees=2) for s in STREAMS}


def chains_of(model):
    return StateChains.from_stored(model.stream, model.stored)


def assert_equals_leaves(found, hsmm, contexts, moments):
    leaves = hsmm.leaves_of(contexts)
    expected = pool(moments, leaves, len(hsmm.mean))[leaves]
    spread = moments.total().variance
    assert np.max(abs(found[0] - expected.mean) / np.sqrt(spread)) < 1e-3
    np.testing.assert_allclose(found[1] / spread, expected.variance / spread + 1e-4, rtol=0.02, atol=1e-5)


def test_span_one_on_the_hsmms_trees_gives_its_gaussians(data):
    found = fitted("frame-gcrf", data, "spectrum", span=1, **NO_PRIOR).states(data.contexts)
    assert_equals_leaves(
        (found.mean, found.variance), data.baseline["spectrum"], data.contexts, data.moments["spectrum"]
    )


def test_order_zero_on_the_hsmms_trees_gives_its_gaussians_over_the_states_means(data):
    model = fitted("state-gcrf", data, "spectrum", order=0, **NO_PRIOR)
    (field, runs), means = chains_of(model).chains(data.contexts)[0], data.moments["spectrum"].mean
    found = [part.reshape(means.shape) for part in field.marginals(runs)]
    once_each = Moments(np.ones_like(means[..., :1]), means, np.zeros_like(means))
    assert_equals_leaves(found, data.baseline["spectrum"], data.contexts, once_each)


def relative_error(model, data):
    phones, frames = data.phones_of(slice(0, 1)), data.frames.read(slice(0, 1)).stream("spectrum")
    generated = model.generate(Request(data.contexts[phones], data.durations[phones]))
    return np.mean((generated - frames) ** 2) / frames.var(axis=0).mean()


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("frame-gcrf", {"span": 4, "passes": 5}),
        (
            "frame-gcrf",
            {"regions": "overlapping", "trees": 8, "leaves": 2, "learning_rate": 1.0, "passes": 6},
        ),
        ("frame-gcrf", {"regions": "grown", "trees": 2, "leaves": 8, "passes": 4}),
        ("frame-gcrf", {"regions": "soft", "leaves": 10, "passes": 4}),
        ("state-gcrf", {"regions": "grown", "order": 2, "trees": 2}),
        ("state-gcrf", {"regions": "soft", "leaves": 10}),
        ("state-gcrf", {"optimiser": "stochastic", "trees": 2, "passes": 2}),
    ],
)
def test_each_kind_of_region_learns_the_spectrum_and_survives_storage(data, kind, options):
    model = fitted(kind, data, "spectrum", **options)
    assert relative_error(model, data) < 0.25
    with pytest.raises(ValueError, match="does not fit"):
        altered(model, "centre", lambda centre: centre[:2])


def test_contexts_never_seen_get_values_in_range(data, state_models):
    answers = np.random.default_rng(0).integers(0, 2**64, data.contexts.answers.shape, np.uint64)
    strange = replace(data.contexts, answers=answers)
    for model in [
        *state_models.values(),
        fitted("frame-gcrf", data, "pitch", regions="overlapping"),
    ]:
        found = model.states(strange)
        assert np.all(np.isfinite(found.mean) & np.isfinite(found.variance) & (found.variance > 0))
    assert state_models["duration"].states(strange).mean.min() > 0
    assert np.all(abs(state_models["voicing"].states(strange).mean - 0.5) < 0.5)


def test_frame_realignment_never_lowers_the_exact_likelihood_and_repairs_a_shift(data):
    model = fitted(
        "frame-gcrf",
        data,
        "spectrum",
    )
    phones = data.phones_of(slice(0, 1))
    members, true = (
        OverlappingRegions.from_stored(model.stored).memberships(data.contexts[phones]),
        data.durations[phones].ravel(),
    )
    x = observations(data.frames.read(slice(0, 1)), "spectrum", np.zeros(1))
    shifted = true.copy()
    shifted[np.argmax(true[:5])] -= 2
    shifted[-1] += 2
    durations, gains = shifted, []
    for _ in range(3):
        durations, gain = frame_search.improve(Field.from_arrays(model.stored), members, x, durations, 2)
        gains.append(gain)
    assert gains[0] > 100 and min(gains) >= 0
    assert np.mean(abs(np.cumsum(durations - true))[4::5]) < 0.7


def test_segment_search_finds_the_best_of_all_boundaries_within_reach(data, state_models):
    """One phone, scored through the features that training uses, with streams of different orders."""
    length = 13
    frames = replace(
        data.frames.select(slice(0, 1)), starts=data.frames.starts[:1] + 55, lengths=np.array([length])
    )
    contexts, start = data.contexts[2:3], np.array([2, 3, 3, 3, 2])

    def log_likelihood(durations):
        moments = segment_moments(frames, np.array([0, 1]), durations[None], data.workers)
        moments["pitch"] = moments["contour"]
        return sum(
            field.log_likelihood(runs, values.reshape(5, -1)).sum()
            for stream, model in state_models.items()
            for (field, runs), values in zip(
                chains_of(model).chains(contexts),
                features_of(stream, moments[stream], model.stored["scale"]),
                strict=True,
            )
        )

    every = [start + np.diff([0, *moves, 0]) for moves in product((-1, 0, 1), repeat=4)]
    best = max(every, key=log_likelihood)
    found, gain = state_search.improve(
        list(map(chains_of, state_models.values())), contexts, frames.read(), start, 1
    )
    assert found.tolist() == best.tolist() != start.tolist()
    assert gain == pytest.approx(log_likelihood(best) - log_likelihood(start), rel=1e-3)


def test_the_loop_stops_when_realignment_gains_too_little(data, state_models):
    spectrum = fitter("state-gcrf", "spectrum")
    moved = spectrum.best_path(data, state_models)
    assert moved.min() >= 1 and moved.sum() == data.durations.sum() and np.any(moved != data.durations)
    hard_to_please = replace(spectrum, options=replace(spectrum.options, realignment_gain=1e6))
    assert np.array_equal(hard_to_please.best_path(data, state_models), data.durations)


@pytest.mark.parametrize("name", ["frame-gcrf", "state-gcrf"])
def test_a_saved_voice_speaks_its_corpus_as_well_as_the_hsmm(
    name, train_toy, toy_voice, toy_corpus, tmp_path
):
    train_toy(model=name).save(tmp_path / "voice.spssx")
    ours, baseline = (
        spssx.evaluate(v, toy_corpus, limit=3, jobs=1) for v in (tmp_path / "voice.spssx", toy_voice)
    )
    assert ours["mcd_db"] < 1.2 * baseline["mcd_db"]
    # The toy's durations spread by 35 ms and its stress adds 400 cents.
    assert ours["duration_ms"] < 23 and ours["f0_cents"] < 150 and ours["vuv_percent"] < 10


@pytest.mark.parametrize("kind", ["frame-gcrf", "state-gcrf"])
def test_the_number_of_jobs_changes_nothing(data, kind):
    options = {"regions": "overlapping", "trees": 2, "passes": 2}
    one, three = (
        fitted(kind, replace(data, workers=Workers(jobs)), "spectrum", **options).stored for jobs in (1, 3)
    )
    assert all(np.array_equal(one[key], three[key]) for key in one)


@pytest.mark.parametrize("model", ["frame-gcrf", "state-gcrf"])
def test_a_corpus_taken_in_pieces_gives_the_same_chain_and_moves_the_bar(model, data, monkeypatch):
    whole, moves = fitted(model, data, "spectrum", trees=2).states(data.contexts), []
    monkeypatch.setattr("spssx.models._chain._field.PIECE_POSITIONS", len(data.contexts))
    monkeypatch.setattr("spssx.regions._moments._BLOCK_VALUES", 20_000)
    with reporting_progress(lambda *move: moves.append(move)):
        pieced = fitted(model, data, "spectrum", trees=2).states(data.contexts)
    assert np.percentile(abs(pieced.mean - whole.mean) / np.sqrt(whole.variance), 99) < 0.02
    chain = [(done, total) for step, done, total in moves if "chain" in step]
    assert len(chain) > 20 and all(done <= total for done, total in chain)
