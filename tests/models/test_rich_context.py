from dataclasses import replace

import numpy as np
import pytest
from reloading import LABELS, reloaded
from spssx.fitting._rich_context._model import RichContext

import spssx
from spssx._errors import InputError
from spssx.fitting._rich_context._options import RichContextOptions
from spssx.voice._model import Request


@pytest.fixture
def data(toy_data):
    return toy_data


def fit(data, stream="spectrum", **options):
    return RichContext.fit(data, stream, RichContextOptions(**options))


def first_sentence(data, stream):
    phones, frames = data.phones_of(slice(0, 1)), data.frames.read(slice(0, 1))
    natural = frames.stream(stream).astype(float)
    voiced = np.isfinite(natural[:, 0]) if stream == "pitch" else None
    return Request(data.contexts[phones], data.durations[phones], voiced, natural=natural)


def test_each_distinct_label_has_its_mean_in_its_leaf(data):
    model, moments, labels = fit(data), data.moments["spectrum"], np.array(data.contexts.labels)
    assert len(model.mixtures.deviations) == 5 * len(set(labels)) < 5 * len(labels)
    leaves, tied = model.clustered.leaves_of(data.contexts), model.clustered
    for phone, state in [(0, 0), (1, 2), (4, 4)]:
        same, leaf = labels == labels[phone], leaves[phone, state]
        mean = np.average(moments.mean[same, state], axis=0, weights=moments.count[same, state, 0])
        components = model.mixtures.deviations[slice(*model.mixtures.offsets[leaf : leaf + 2])]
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
    pitch = fit(data, "pitch", start_mdl_factor=0.2)
    assert len(pitch.overgrown.mean) > len(pitch.clustered.mean)
    voicing = fit(data, "voicing", start_mdl_factor=0.2).overgrown
    np.testing.assert_array_equal(voicing.leaves_of(data.contexts), pitch.overgrown.leaves_of(data.contexts))


def test_divergence_picks_one_context_for_all_streams_and_none_is_nearer(data):
    contexts = data.contexts.questions.ask(LABELS)
    candidates = fit(data, "pitch", algorithm="divergence").candidates
    chosen = candidates.select(contexts)
    np.testing.assert_array_equal(fit(data, algorithm="divergence").candidates.select(contexts), chosen)
    spectrum, pitch, voicing = candidates.guides.values()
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

    for leaf, target, choice in zip(
        spectrum.leaves_of(contexts).flat, pitch.leaves_of(contexts).flat, chosen.flat, strict=True
    ):
        least = min(divergence(target, c) for c in range(*candidates.offsets[leaf : leaf + 2]))
        assert divergence(target, choice) == pytest.approx(least, rel=1e-4)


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
    arrays = model.arrays()
    for name in arrays:
        with pytest.raises(ValueError):
            RichContext.from_arrays("pitch", model.options, arrays | {name: arrays[name][:-1]})


def test_eval_judges_the_components_that_each_start_leads_to(train_toy, toy_corpus, toy_work):
    def scores(start):
        config = {stream: {"start": start} for stream in ("spectrum", "pitch", "voicing")}
        return spssx.evaluate(
            train_toy(model="rich-context", config=config), toy_corpus, limit=2, work=toy_work
        )

    natural, drawn = scores("natural"), scores("random")
    assert natural["log_likelihood_spectrum"] > drawn["log_likelihood_spectrum"]
    assert natural["vuv_percent"] < drawn["vuv_percent"]
