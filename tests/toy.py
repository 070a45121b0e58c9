"""A synthetic labelled corpus whose true boundaries, pitch and spectra are known."""

import numpy as np
import soundfile
from scipy.signal import lfilter

# Resonances in Hz, and the mean duration in seconds.
VOICED = {
    "a": ((750, 1200), 0.16),
    "i": ((300, 2300), 0.12),
    "u": ((330, 800), 0.13),
    "m": ((250, 1500), 0.08),
}
UNVOICED = {"s": ((3200, 3600), 0.11), "h": ((1100, 1900), 0.07)}
PHONES = VOICED | UNVOICED
PLAIN_HZ, STRESSED_HZ = 130, 165


def contexts_of(phones, stresses):
    """Labels of the form `left-phone+right@position_remaining/A:stress`."""
    padded = ["x", *phones, "x"]
    return [
        f"{padded[i]}-{phone}+{padded[i + 2]}@x_x/A:x"
        if phone == "pau"
        else f"{padded[i]}-{phone}+{padded[i + 2]}@{i}_{len(phones) - 1 - i}/A:{stresses[i]}"
        for i, phone in enumerate(phones)
    ]


def sentence(rng):
    phones, stresses = ["pau"], [0]
    for _ in range(rng.integers(3, 6)):
        phones += [str(rng.choice(list("msh"))), str(rng.choice(list("aiu")))]
        stresses += [int(rng.random() < 0.4)] * 2
    return [*phones, "pau"], [*stresses, 0]


def sound(phone, stress, position, rate, rng):
    if phone == "pau":
        return 2e-4 * rng.standard_normal(int(rate * rng.uniform(0.12, 0.2)))
    resonances, seconds = PHONES[phone]
    size = int(rate * seconds * (1.25 if stress else 1) * rng.uniform(0.9, 1.1))
    samples = rng.standard_normal(size)
    if phone in VOICED:
        hz = (STRESSED_HZ if stress else PLAIN_HZ) * 2 ** (-position / 60) * rng.uniform(0.99, 1.01)
        harmonics = np.arange(1, int(rate / 2 / hz))[:, None]
        samples = 0.01 * samples + (
            np.cos(2 * np.pi * hz * harmonics * np.arange(size) / rate) / harmonics
        ).sum(0)
    for hz in resonances:
        radius = np.exp(-np.pi * (150 if phone in VOICED else 900) / rate)
        samples = lfilter([1], [1, -2 * radius * np.cos(2 * np.pi * hz / rate), radius**2], samples)
    return samples * (0.1 if phone in VOICED else 0.02) / samples.std()


def write_corpus(folder, count=24, rate=16000, seed=0):
    rng = np.random.default_rng(seed)
    (folder / "wav").mkdir(parents=True)
    (folder / "labels").mkdir()
    for index in range(count):
        phones, stresses = sentence(rng)
        sounds = [sound(p, s, i, rate, rng) for i, (p, s) in enumerate(zip(phones, stresses, strict=True))]
        ticks = np.cumsum([0, *map(len, sounds)]) * 10**7 // rate
        lines = [f"{ticks[i]} {ticks[i + 1]} {c}\n" for i, c in enumerate(contexts_of(phones, stresses))]
        soundfile.write(folder / "wav" / f"toy{index:02}.wav", np.concatenate(sounds), rate)
        (folder / "labels" / f"toy{index:02}.lab").write_text("".join(lines))
    places = {"L": "{}-*", "C": "*-{}+*", "R": "*+{}@*"}
    classes = {phone: [phone] for phone in [*PHONES, "pau"]} | {"vowel": "aiu", "voiced": VOICED}
    questions = [
        f'QS "{place}-{name}" {{{",".join(map(pattern.format, members))}}}\n'
        for place, pattern in places.items()
        for name, members in classes.items()
    ]
    questions += ['QS "stressed" {*/A:1}\n', 'CQS "position" {@(\\d+)_}\n']
    (folder / "questions.hed").write_text("".join(questions))
    return folder
