"""Aligns new recordings with a finished voice, which holds no context-free models of its own."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from paluku import core, voice_file
from paluku.contexts import FIELDS
from paluku.errors import PalukuError
from paluku.text.phones import PhoneSet
from paluku.voice_file import VoiceFile
from paluku_trainer import monophones
from paluku_trainer.analysis import Layout
from paluku_trainer.babble import babble
from paluku_trainer.corpus import Finding
from paluku_trainer.executor import Executor
from paluku_trainer.lookup import first_leaves, read_gaussians, sum_layers
from paluku_trainer.statistics import sum_by_index
from paluku_trainer.takes import WINDOWS, Aligned, Observer, Take

_SURVEY_PHONES = 8000
_PASSES = 3


def open_trained(model: core.Model, phones: PhoneSet) -> tuple[VoiceFile, Layout]:
    """The voice's content, if it is of the form that the trainer makes."""
    voice = voice_file.decode(model)
    layout = Layout(voice.sample_rate, voice.spectrum.size - 1, voice.alpha)
    if (
        model.info.needs_labels
        or voice.spectrum.windows != WINDOWS
        or voice.frame_samples != layout.frame_samples
    ):
        raise PalukuError(
            f"{model.name}: an imported voice; this needs one that `paluku train` made"
        )
    if tuple(voice.phones) != phones.names:
        raise PalukuError(f"{model.name}: its phone set is not that of the corpus's language")
    return voice, layout


def align(
    voice: VoiceFile,
    phones: PhoneSet,
    takes: Sequence[Take],
    observer: Observer,
    executor: Executor,
) -> tuple[list[Aligned], list[Finding]]:
    """Phone models start from the voice and move to the speaker, who may be another."""
    models = prior = _phone_models(voice, phones, takes)
    for _ in range(_PASSES):
        models, _ = monophones.reestimate(models, takes, observer, executor, "Aligning", prior)
    return monophones.segment(models, takes, observer, executor)


def _phone_models(
    voice: VoiceFile, phones: PhoneSet, takes: Sequence[Take]
) -> monophones.Monophones:
    """Each state of each phone, averaged over many contexts."""
    rows = babble([take.recording.words for take in takes], phones, _SURVEY_PHONES)
    columns = monophones.coarse_columns(voice.spectrum.size)
    means, variances = (values[..., columns] for values in read_gaussians(voice.spectrum, rows))
    voiced = sum_layers(voice.voicing, rows, first_leaves(voice.pitch, rows), 1)
    frames = read_gaussians(voice.duration, rows)[0].swapaxes(1, 2)
    values = np.concatenate(
        [np.ones_like(voiced), voiced, frames, means, variances + means**2], axis=2
    )

    models = rows[:, [FIELDS.index("p3")]].astype(int) * voice.state_count + np.arange(
        voice.state_count
    )
    sums = sum_by_index(models, values, len(phones.names) * voice.state_count)
    sums += 0.1 * values.mean(axis=(0, 1))  # for a phone that did not come up
    averages = sums[:, 1:] / sums[:, :1]
    mean, square = np.split(averages[:, 2:], 2, axis=1)
    stay = (1 - 1 / averages[:, 1]).clip(0.1, 0.95)
    return monophones.Monophones(
        phones.names, mean, square - mean**2, averages[:, 0].clip(0.05, 0.95), stay
    )
