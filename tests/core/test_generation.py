"""Tree look-up, durations, voicing and trajectories against the plain references."""

import numpy as np
import pytest

import core_reference as reference
from paluku import core, voice_file
from toy_voice import STANDARD_WINDOWS, STATES, generate, load, plan_text, state_frames, toy_voice

PLAIN = core.NO_VARIANCE_STEP | core.NO_POSTFILTER
WINDOW_SETS = {
    "standard": STANDARD_WINDOWS,
    "static": ([1.0],),
    "five-point": ([1.0], [-0.5, 0, 0.5], [0.25, 0, -0.5, 0, 0.25]),
    "one-sided": ([1.0], [-0.3, -0.2, -0.1, 0.6, 0, 0, 0], [0, 0, 0, -0.6, 0.1, 0.2, 0.3]),
}


def by_frame(plan, layers, part):
    values = [
        reference.look_up(layers, part, s, row) for row in plan.phones.rows() for s in range(STATES)
    ]
    return np.repeat(values, state_frames(plan).ravel(), axis=0)


def whole_utterance(plan):
    voice = voice_file.decode(plan.model)
    voiced = by_frame(plan, voice.voicing, voice.pitch)[:, 0] > 0.5
    assert 0 < voiced.sum() < len(voiced)
    parts = []
    for part in (voice.spectrum, voice.pitch, voice.noise):
        means, variances = (
            by_frame(plan, part.means, part),
            np.exp(by_frame(plan, part.log_variances, part)),
        )
        present = voiced if part is voice.pitch else np.ones_like(voiced)
        parts.append(reference.trajectory(means, variances, part.windows, present))
    return np.hstack(parts)


@pytest.mark.parametrize("rho", [0.0, 0.7, -0.4, -50.0])
def test_durations_are_mean_plus_rho_times_variance(rho):
    voice = toy_voice()
    plan = plan_text(load(voice))
    plan.choose_durations(rho)
    part = voice.duration
    for row, frames in zip(plan.phones.rows(), state_frames(plan), strict=True):
        mean, log_variance = (
            reference.look_up(k, part, 0, row) for k in (part.means, part.log_variances)
        )
        assert list(frames) == list(
            np.maximum(np.floor(mean + rho * np.exp(log_variance) + 0.5), 1)
        )


@pytest.mark.parametrize("windows", WINDOW_SETS)
def test_a_long_window_equals_the_dense_solve(windows):
    plan = plan_text(load(toy_voice(windows=WINDOW_SETS[windows])))
    np.testing.assert_allclose(generate(plan, PLAIN), whole_utterance(plan), atol=5e-4)


def test_the_error_falls_with_the_look_ahead():
    plans = [plan_text(load(toy_voice(lookahead=frames))) for frames in (0, 8, 24, 64)]
    wanted = whole_utterance(plans[0])
    errors = [np.abs(generate(plan, PLAIN) - wanted).mean() for plan in plans]
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 1e-4 < errors[0]


def test_states_without_frames_are_passed_over():
    plan = plan_text(load(toy_voice()))
    plan.phones.array[0].frames[:3] = [0, 0, 0]
    plan.phones.array[4].frames[1] = 0
    np.testing.assert_allclose(generate(plan, PLAIN), whole_utterance(plan), atol=5e-4)


def test_the_variance_step_scales_about_the_centre():
    voice = toy_voice()
    plan = plan_text(load(voice))
    plain, scaled = (generate(plan, flags)[:, :13] for flags in (PLAIN, core.NO_POSTFILTER))
    np.testing.assert_allclose(
        scaled, voice.spectrum.centres + 1.25 * (plain - voice.spectrum.centres), atol=1e-5
    )


def test_the_postfilter_sharpens_at_the_same_power():
    plan = plan_text(load(toy_voice()))
    plain, filtered = (generate(plan, flags)[::10, :13] for flags in (PLAIN, core.NO_VARIANCE_STEP))
    np.testing.assert_allclose(
        filtered, [reference.postfilter(c, 0.42, 0.2) for c in plain], atol=0.01
    )
