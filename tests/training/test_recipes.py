"""The analyses behind the recipes, and each recipe as a voice that trains, saves and streams."""

import itertools

import numpy as np
import pysptk
import pytest
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter
from scipy.special import logsumexp

from paluku import PalukuError, Voice, voice_file
from paluku.cli import main
from paluku_trainer import analysis, mel_cepstral, semimarkov
from paluku_trainer.corpus import load_audio
from paluku_trainer.recipe import Recipe
from paluku_trainer.recoding import prediction, two_band, waveform
from support import data, run_paluku
from training.rig import assert_speaks, evaluate, subset

LAYOUT = analysis.Layout.for_rate(16000)


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_mel_cepstral_analysis_equals_sptks():
    audio = 32768 * load_audio(next(data("arctic-slt").rglob("arctic_a0001.flac")), 16000)
    layout = analysis.Layout.for_rate(16000, 24, "mel-cepstral")
    ours = layout.split(analysis.analyse(audio / 32768, layout, (100, 350)))[0]
    assert mel_cepstral.periodograms(audio, 16000, 80, 3).shape == (3, 257)
    for frame in range(40, 500, 23):
        windowed = np.pad(audio[80 * frame - 200 :][:400] * pysptk.blackman(400), (0, 112))
        theirs = pysptk.mcep(windowed, 24, 0.42, threshold=1e-8, etype=1, eps=1e-3)
        np.testing.assert_allclose(ours[frame], theirs, atol=2e-3)


def test_the_plain_trellis_and_its_durations_follow_the_definitions(random):
    frame_scores, means = 2 * random.normal(size=(10, 3)), np.array([2.0, 5, 3])
    lengths = np.array([np.diff([0, *c, 10]) for c in itertools.combinations(range(1, 10), 2)])
    states = np.array([np.repeat(range(3), row) for row in lengths])
    paths = frame_scores[range(10), states].sum(axis=1)
    paths += (lengths - 1) @ np.log(1 - 1 / means) - np.log(means).sum()
    occupancy = np.einsum("p,ptj->jt", np.exp(paths - logsumexp(paths)), np.eye(3)[states])

    low, high = semimarkov.boundary_ranges(np.array([3.0, 4, 3]), 10)
    scores = np.array([frame_scores[low[j] : high[j + 1], j] for j in range(3)])
    total, _, moments = semimarkov.plain_trellis(scores, low, high, means)
    assert total == pytest.approx(logsumexp(paths))
    for g, found in zip(np.pad(occupancy, ((0, 0), (1, 1))), moments, strict=True):
        stays = [(a, b) for a in range(1, 11) for b in range(a, 11)]
        weights = [(1 - g[a - 1]) * g[a : b + 1].prod() * (1 - g[b + 1]) for a, b in stays]
        powers = [[b - a + 1, (b - a + 1) ** 2] for a, b in stays]
        np.testing.assert_allclose(found, np.average(powers, axis=0, weights=weights), rtol=1e-5)


def test_levinson_solves_the_normal_equations(random):
    signal = lfilter([1], [1, -1.2, 0.8], random.normal(size=2000))
    r = np.correlate(signal, signal, "full")[1999:2008]
    a, reflections, error = prediction.levinson(r[None])
    np.testing.assert_allclose(-a[0, 1:], solve_toeplitz(r[:-1], r[1:]), atol=1e-6)
    np.testing.assert_allclose(prediction.from_reflections(reflections), a)
    assert error[0] == pytest.approx(a[0] @ r)


def test_the_residual_undoes_an_all_pole_filter(random):
    source = random.normal(size=8000)
    found = waveform.prediction_residual(lfilter([1], [1, -1.5, 0.9], source), LAYOUT, 101)
    assert np.corrcoef(found[:8000], source)[0, 1] > 0.9


def test_characteristic_waveforms_hold_the_harmonics_magnitudes(random):
    magnitudes, phases = random.uniform(0.5, 2, 24), random.uniform(0, 6, 24)
    residual = (
        np.cos(2 * np.pi * np.outer(np.arange(2000), np.arange(1, 25)) / 50 + phases) @ magnitudes
    )
    found = np.abs(waveform.characteristic_waveforms(residual, np.full(20, 50), 80, 40))
    wanted = np.pad(magnitudes / np.sqrt(np.mean(magnitudes**2)), (0, 16))
    np.testing.assert_allclose(found[2:], np.tile(wanted, (18, 1)), atol=1e-5)


@pytest.mark.parametrize("cut_off_hz", [1500, 5000])
def test_the_cut_off_is_where_harmonics_give_way_to_noise(random, cut_off_hz):
    harmonics = np.arange(125, cut_off_hz, 125)
    audio = np.cos(2 * np.pi * np.outer(np.arange(8000) / 16000, harmonics)).sum(axis=1)
    found = two_band.find_cut_offs(
        audio + 0.3 * random.normal(size=8000), np.full(100, 125.0), LAYOUT
    )
    assert np.median(found) * 8000 == pytest.approx(cut_off_hz, abs=250)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("recipes")
    subset(folder / "corpus", "arctic-slt", 40)
    return folder


@pytest.mark.parametrize(
    ("recipe", "form"),
    [
        ("thesis", ("mel-cepstrum", 25, "pulse", 3)),
        ("two-band", ("mel-cepstrum", 38, "two-band", 5)),
        ("waveform-interpolation", ("mel-cepstrum", 38, "waveform", 5)),
        ("formant", ("formant", 6, "bark", 3)),
        ("formant-lpc", ("formant", 6, "lpc", 3)),
    ],
)
def test_a_recipe_trains_saves_and_streams(folder, capsys, recipe, form):
    path, settings = (
        folder / f"{recipe}.paluku",
        ("--language", "en", "--work-dir", folder / "work"),
    )
    result = run_paluku("train", folder / "corpus", "-o", path, "--recipe", recipe, *settings)
    assert result.returncode == 0, result.stderr
    voice = Voice.load(path)
    content = voice_file.decode(voice._model)
    assert (content.filter, content.spectrum.size, content.excitation, content.state_count) == form
    assert_speaks(voice, "A voice from two minutes of speech.")
    scores = evaluate(capsys, path, data("arctic-slt"), 5)
    assert scores["mcd_db"] < (10 if content.filter == "formant" else 7.5)
    assert scores["f0_rmse_hz"] < 25
    assert main(["info", str(path)]) == 0
    assert f"excitation: {content.excitation}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"filter": "formant", "teacher_steps": 0}, "lpc"),
        ({"excitation": "bark"}, "formant"),
        ({"filter": "formant", "excitation": "lpc"}, "teacher_steps = 0"),
        ({"mixtures": 4}, "teacher_steps = 0"),
        ({"filter": "formant", "excitation": "lpc", "teacher_steps": 0, "mixtures": 2}, "mixtures"),
        ({"deltas": []}, "one or two windows"),
        ({"deltas": [[-1, 1]]}, "3, 5 or 7 taps"),
        ({"deltas": [[1, 1, 1]]}, "sum to 0"),
        ({"deltas": [["a", 0, 1]]}, "numbers"),
        ({"deltas": [[float("nan"), 0, 1]]}, "numbers"),
        ({"pitch_deltas": [[-1, 0, 0, 0, 0, 0, 1]]}, "at most 5 frames"),
        ({"pitch_layers": ["state", "word"]}, "in that order"),
        ({"pitch_layers": "word"}, "pitch_layers"),
    ],
)
def test_senseless_settings_are_refused(settings, cause):
    with pytest.raises(PalukuError, match=cause):
        Recipe(**settings)


def test_what_the_corpora_rule_out_is_refused():
    with pytest.raises(PalukuError, match="--sample-rate 24000"):
        Recipe(excitation="waveform").check_corpora(48000, 1)
    with pytest.raises(PalukuError, match="one corpus"):
        Recipe(excitation="two-band").check_corpora(16000, 2)
