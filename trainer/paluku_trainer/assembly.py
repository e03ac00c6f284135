"""From a trained model to a voice: compressed tables, and the variance step's constants."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from paluku import core
from paluku.voice_file import Stream, VoiceFile, encode
from paluku_trainer.analysis import band_filters
from paluku_trainer.compression import compress_spectrum
from paluku_trainer.generation import generate, speech_frames
from paluku_trainer.recipe import Recipe
from paluku_trainer.statistics import Model
from paluku_trainer.takes import Aligned, Observer, spread

# Pitch is held by its dynamics far more than by its means, so an error takes longer to fade.
_LOOKAHEAD_FRAMES = {"spectrum": 20, "pitch": 64, "excitation": 12}
_CALIBRATION_TAKES = 150
_LARGEST_SCALE = 4.0


def assemble(
    model: Model,
    observer: Observer,
    phones: Sequence[str],
    recipe: Recipe,
    metadata: dict[str, Any],
) -> VoiceFile:
    """The voice without its variance step, which `calibrate` adds."""
    layout, streams = observer.layout, {}
    for name, lookahead in _LOOKAHEAD_FRAMES.items():
        part = model.parts[name]
        windows = observer.windows[name]
        usual = np.sum([np.median(layer.values, axis=0) for layer in part.means], axis=0)
        statics = usual.reshape(len(windows), -1)[0]
        streams[name] = Stream(
            part.means,
            part.log_variances,
            windows,
            statics.tolist(),
            [1.0] * len(statics),
            lookahead,
        )
    pitch = streams["pitch"]
    pitch.means = [replace(layer, bits=16) for layer in pitch.means]
    return VoiceFile(
        metadata=metadata,
        sample_rate=layout.sample_rate,
        frame_samples=layout.frame_samples,
        state_count=recipe.states,
        phones=phones,
        duration=model.parts["duration"],
        spectrum=compress_spectrum(streams["spectrum"], recipe.spectrum_rank),
        alpha=layout.alpha,
        postfilter=float(recipe.postfilter),
        pitch=pitch,
        voicing=model.voicing,
        excitation=recipe.excitation,
        noise=streams["excitation"] if recipe.excitation != "pulse" else None,
        band_filters=band_filters(layout) if recipe.excitation == "bands" else [],
        filter=recipe.filter,
        mixtures=model.mixtures,
    )


def calibrate(
    voice: VoiceFile, aligned: Sequence[Aligned], observer: Observer, strengths: Mapping[str, float]
) -> VoiceFile:
    """Sets the variance step: generated trajectories vary less than natural ones, which muffles.

    The usual cure rescales each utterance, which must then be whole before it is heard. Here each
    coefficient gets one fixed centre and scale, which restore the corpus's mean variance.
    """
    model = core.Model(encode(voice), "the new voice")
    moments: dict[str, list[Any]] = {"spectrum": [], "pitch": []}
    for item in spread([item for item in aligned if item.take.speaker == 0], _CALIBRATION_TAKES):
        (cepstra, log_f0, _), voiced = observer.statics(item.take)
        made_cepstra, made_log_f0, _ = observer.layout.split(generate(model, item))
        speech = speech_frames(item)
        both_voiced = speech & voiced & (made_log_f0[:, 0] > 0)
        for name, natural, made, used in (
            ("spectrum", cepstra, made_cepstra, speech),
            ("pitch", log_f0, made_log_f0, both_voiced),
        ):
            if used.sum() > 10:
                # A tracker's octave errors are no part of the speaker's range.
                clipped = (
                    natural[used]
                    if name == "spectrum"
                    else natural[used].clip(*np.percentile(natural[used], [3, 97]))
                )
                moments[name].append(
                    (natural[used].mean(axis=0), clipped.var(axis=0), made[used].var(axis=0))
                )

    for name, found in moments.items():
        if found:
            centres, natural_variance, made_variance = np.mean(found, axis=0)
            scales = (
                np.sqrt(natural_variance / (made_variance + 1e-12)).clip(1, _LARGEST_SCALE)
                ** strengths[name]
            )
            if name == "spectrum" and voice.filter == "formant":
                scales[len(scales) // 2 :] = 1  # bandwidths, which would turn negative
            elif name == "spectrum":
                scales[0] = 1  # loudness: scaling it would only make weak sounds weaker
            stream = replace(getattr(voice, name), centres=centres.tolist(), scales=scales.tolist())
            voice = replace(voice, **{name: stream})
    return voice
