from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from engine_models import altered, array_paths, fitted
from reloading import LABELS, reloaded

import spssx
from spssx._errors import InputError
from spssx.alignment._hsmm import Hsmm, HsmmOptions
from spssx.voice._model import Request


@pytest.fixture
def data(toy_data):
    return toy_data


def fit(data, stream="spectrum", **options):
    return fitted("rich-context", data, stream, **options)


def hsmm(stored, part):
    return Hsmm.from_arrays("pitch", HsmmOptions(), stored[part])


def first_sentence(data, stream):
    phones, frames = data.phones_of(slice(0, 1)), data.frames.read(slice(0, 1))
    natural = frames.stream(stream).astype(float)
    voiced = np.isfinite(natural[:, 0]) if stream == "pitch" else None
    return Request(data.contexts[phones], data.durations[phones], voiced, natural=natural)


def test_each_distinct_label_has_its_mean_in_its_leaf(data):
    model, moments, labels = fit(data), data.moments["spectrum"], np.array(data.contexts.labels)
    mixtures, tied = SimpleNamespace(**model.stored["mixtures"]), hsmm(model.stored, "clustered")
    assert len(mixtures.deviations) == 5 * len(set(labels)) < 5 * len(labels)
    leaves = tied.leaves_of(data.contexts)
    for phone, state in [(0, 0), (1, 2), (4, 4)]:
        same, leaf = labels == labels[phone], leaves[phone, state]
        mean = np.average(moments.mean[same, state], axis=0, weights=moments.count[same, state, 0])
        components = mixtures.deviations[slice(*mixtures.offsets[leaf : leaf + 2])]
        expected = (mean - tied.mean[leaf]) / np.sqrt(tied.variance[leaf])
        assert np.abs(components - expected).max(axis=1).min() < 5e-3


@pytest.mark.parametrize("stream", ["spectrum", "pitch"])
def test_the_natural_start_ends_nearest_to_the_recording(data, stream):
    request = first_sentence(data, stream)
    errors = {
        start: np.nanmean((fit(data, stream, start=start).generate(request) - request.natural) ** 2)
        for start in ("natural", "overgrown", "ordinary", "random")
    }
    assert min(errors, key=errors.get) == "natural"
    assert len(set(errors.values())) == 4


def test_voicing_is_that_of_the_start(data):
    request = first_sentence(data, "voicing")
    by_frame = fit(data, "voicing", start="natural").generate(request)
    np.testing.assert_array_equal(by_frame, request.natural)
    by_state = fit(data, "voicing", start="natural", selection="state").generate(request)
    for part, natural in zip(
        *(np.split(a, np.cumsum(request.durations)[:-1]) for a in (by_state, by_frame)), strict=True
    ):
        np.testing.assert_allclose(part, natural.mean())
    pitch, voicing = (fit(data, stream, start_mdl_factor=0.2).stored for stream in ("pitch", "voicing"))
    assert len(pitch["overgrown"]["mean"]) > len(pitch["clustered"]["mean"])
    np.testing.assert_array_equal(voicing["overgrown"]["nodes"], pitch["overgrown"]["nodes"])


def test_divergence_picks_one_context_for_all_streams_and_none_is_nearer(data):
    contexts = data.questions.ask(LABELS)
    models = [fit(data, stream, algorithm="divergence") for stream in ("spectrum", "pitch")]
    candidates = SimpleNamespace(**models[1].stored["candidates"])
    spectrum, pitch, voicing = (hsmm(vars(candidates), name) for name in ("spectrum", "pitch", "voicing"))
    rng = np.random.default_rng(0)

    def divergence(target, candidate):
        """From the definition, on samples whose mean and variance are exact."""
        own, normal = candidates.pitch_leaves[candidate], rng.normal(size=(4, 3))
        samples = pitch.mean[target] + np.sqrt(pitch.variance[target]) * (
            normal - normal.mean(0)
        ) / normal.std(0)
        p, q = (
            -0.5 * ((samples - mean) ** 2 / pitch.variance[leaf] + np.log(pitch.variance[leaf])).sum(1).mean()
            for mean, leaf in ((pitch.mean[target], target), (candidates.pitch_means[candidate], own))
        )
        w, v = voicing.mean[[target, own], 0]
        return (
            candidates.spectrum_costs[candidate]
            + w * (np.log(w / v) + p - q)
            + (1 - w) * np.log((1 - w) / (1 - v))
        )

    pairs = zip(spectrum.leaves_of(contexts).flat, pitch.leaves_of(contexts).flat, strict=True)
    nearest = [
        min(range(*candidates.offsets[leaf : leaf + 2]), key=lambda c: divergence(t, c)) for leaf, t in pairs
    ]
    for model in models:
        own, tied = model.stored["candidates"], hsmm(model.stored, "clustered")
        leaves = own["leaves"][nearest]
        expected = tied.mean[leaves] + np.sqrt(tied.variance[leaves]) * own["deviations"][nearest]
        found, _ = model.selected(Request(contexts, np.ones((len(contexts), 5), int)))
        np.testing.assert_allclose(found.mean, expected, atol=1e-5)


@pytest.mark.parametrize(
    "options", [{}, {"algorithm": "em", "selection": "state", "start": "random"}, {"algorithm": "divergence"}]
)
def test_a_saved_voice_speaks_the_same_at_the_right_pitch(train_toy, tmp_path, options):
    voice = train_toy(model="rich-context", config=dict.fromkeys(["spectrum", "pitch", "voicing"], options))
    loaded = reloaded(voice, tmp_path)
    assert np.isfinite(loaded.speak_labels(LABELS[:1]).samples).all()


def test_the_natural_start_explains_that_it_cannot_speak(data):
    with pytest.raises(InputError, match="can only be evaluated"):
        fit(data, start="natural").generate(replace(first_sentence(data, "spectrum"), natural=None))


@pytest.mark.parametrize("algorithm", ["single", "divergence"])
def test_any_array_cut_short_is_refused(data, algorithm):
    model = fit(data, "pitch", algorithm=algorithm)
    for path in array_paths(model.stored):
        with pytest.raises(ValueError):
            altered(model, path, lambda array: array[:-1])


def test_eval_judges_the_components_that_each_start_leads_to(train_toy, toy_corpus, toy_work):
    def scores(start):
        config = {stream: {"start": start} for stream in ("spectrum", "pitch", "voicing")}
        return spssx.evaluate(
            train_toy(model="rich-context", config=config), toy_corpus, limit=8, work=toy_work
        )

    natural, drawn = scores("natural"), scores("random")
    assert natural["log_likelihood_spectrum"] > drawn["log_likelihood_spectrum"]
    assert natural["vuv_percent"] < drawn["vuv_percent"]


def test_a_long_corpus_gives_mixtures_from_a_sample_and_trees_from_all(data):
    whole, third = fit(data), fit(data, max_phones=len(data.contexts) // 3)
    np.testing.assert_array_equal(third.stored["clustered"]["mean"], whole.stored["clustered"]["mean"])
    kept, all_rows = (len(each.stored["mixtures"]["deviations"]) for each in (third, whole))
    assert 0.2 * all_rows < kept < 0.5 * all_rows
    request = first_sentence(data, "spectrum")
    assert np.mean((third.generate(request) - request.natural) ** 2) < request.natural.var(axis=0).mean()
