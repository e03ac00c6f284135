"""The stages of training, in order. Each is stored under a key of all that it depends on."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from paluku import languages
from paluku.voice_file import VoiceFile
from paluku_trainer import clustering, monophones, speakers
from paluku_trainer.analysis import Layout
from paluku_trainer.assembly import assemble, calibrate
from paluku_trainer.babble import babble
from paluku_trainer.corpus import Finding, native_rate
from paluku_trainer.distillation import distil
from paluku_trainer.executor import Executor
from paluku_trainer.questions import build_questions
from paluku_trainer.recipe import Recipe, windows_of
from paluku_trainer.recoding import recode
from paluku_trainer.sources import Source
from paluku_trainer.statistics import PARTS, Model, Store, run_pass
from paluku_trainer.takes import Aligned, Observer, Take, Windows, batches, prepare_takes, spread
from paluku_trainer.teachers import Lesson
from paluku_trainer.workspace import Workspace, digest, log

_FLAT_START_TAKES = 500  # of each speaker; context-free models need no more
_INVENTED_PHONES_PER_LEAF = 35
_LEAST_PHONES_TO_TEACH = 2000  # from fewer, a network learns less than the trees did


@dataclass(frozen=True)
class Progress:
    """What one stage hands to the next."""

    observer: Observer
    aligned: Sequence[Aligned] = ()
    left_out: Sequence[Finding] = ()
    passes: tuple[tuple[str, float], ...] = ()  # each one's name and log-likelihood per frame
    phone_models: monophones.Monophones | None = None
    model: Model | None = None
    tables: dict[str, Any] = field(default_factory=dict)  # fields of the voice, from `recode`

    def after_pass(self, name: str, log_likelihood: float, **changes: Any) -> Progress:
        log.info("%s: log-likelihood %.3f per frame", name, log_likelihood)
        return replace(self, passes=(*self.passes, (name, log_likelihood)), **changes)


class Training:
    def __init__(
        self,
        sources: Sequence[Source],
        language: str,
        recipe: Recipe,
        workspace: Workspace,
        executor: Executor,
    ) -> None:
        self._sources = sources
        self._language = language
        self._phones = languages.load(language).phones
        self._recipe = recipe
        self._workspace = workspace
        self._executor = executor
        self._takes: list[Take] = []

    def run(self, metadata: dict[str, Any]) -> tuple[VoiceFile, Progress]:
        recipe = self._recipe
        rate = recipe.sample_rate or min(native_rate(self._sources[0].training), 48000)
        recipe.check_corpora(rate, len(self._sources))
        layout = Layout.for_rate(rate, recipe.order, recipe.analysis)
        for speaker, source in enumerate(self._sources):
            self._takes += prepare_takes(
                source.training, source.language, speaker, layout, self._workspace, self._executor
            )

        progress = Progress(Observer(layout))
        key = digest(
            self._phones.names,
            [(t.identity(), t.recording.source, t.features_path) for t in self._takes],
        )
        for name, step, settings in self._stages():
            key = digest(key, name, settings)
            progress = self._workspace.stage(name, key, partial(step, name, progress))
        assert progress.model
        voice = assemble(progress.model, progress.observer, self._phones.names, recipe, metadata)
        voice = replace(voice, **progress.tables)
        strengths = {"spectrum": recipe.variance_step, "pitch": recipe.pitch_variance_step}
        return calibrate(voice, progress.aligned, progress.observer, strengths), progress

    def _stages(self) -> Iterator[tuple[str, Callable[[str, Progress], Progress], object]]:
        """Each stage's name, its function, and the settings that it is the first to use."""
        recipe = self._recipe
        yield "flat start", self._flat_start, (recipe.states, recipe.flat_start_passes)
        yield "segmentation", self._segment, ()
        features = [sorted(self._phones.features[name]) for name in self._phones.names]
        form = self._windows(), recipe.durations, self._penalties(), recipe.variance_floor, features
        for number in range(1, recipe.clusterings + 1):
            yield f"clustering {number}", self._cluster, form
            for count in range(1, recipe.passes + 1):
                yield f"re-estimation {number}.{count}", self._reestimate, ()
        if recipe.teacher_steps:
            leaves = (
                recipe.spectrum_leaves,
                recipe.pitch_leaves,
                recipe.voicing_leaves,
                recipe.duration_leaves,
            )
            native = [source.language == self._language for source in self._sources]
            yield (
                "distillation",
                self._distil,
                (recipe.teacher_steps, recipe.clarity, recipe.spectrum_rank, leaves, native),
            )

        if recipe.mixtures > 1:
            yield "mixtures", self._split_mixtures, (recipe.mixtures, recipe.spectrum_rank)
        if recipe.pitch_layers:
            yield (
                "additive pitch",
                self._layer_pitch,
                (tuple(recipe.pitch_layers), recipe.layer_penalty),
            )
        if recipe.recodes:
            yield "recoding", self._recode, recipe.excitation

    def _windows(self) -> dict[str, Windows]:
        usual, pitch = windows_of(self._recipe.deltas), windows_of(self._recipe.pitch_deltas)
        return {"spectrum": usual, "pitch": pitch, "excitation": usual}

    def _penalties(self) -> dict[str, float]:
        return {part: getattr(self._recipe, f"{part}_penalty") for part in PARTS}

    def _flat_start(self, name: str, progress: Progress) -> Progress:
        observer = speakers.match_moments(self._takes, progress.observer)
        by_speaker = [[t for t in self._takes if t.speaker == s] for s in range(len(self._sources))]
        takes = [take for own in by_speaker for take in spread(own, _FLAT_START_TAKES)]
        models = monophones.flat_start(takes, observer, self._phones.names, self._recipe.states)
        for number in range(1, self._recipe.flat_start_passes + 1):
            models, score = monophones.reestimate(
                models, takes, observer, self._executor, f"{name} {number}"
            )
            progress = progress.after_pass(f"{name} {number}", score)
        return replace(progress, observer=observer, phone_models=models)

    def _segment(self, name: str, progress: Progress) -> Progress:
        assert progress.phone_models
        aligned, left_out = monophones.segment(
            progress.phone_models, self._takes, progress.observer, self._executor
        )
        return replace(progress, aligned=aligned, left_out=left_out)

    @contextmanager
    def _statistics(self, name: str, progress: Progress) -> Iterator[tuple[Store, Progress]]:
        """Runs a pass that keeps every context's statistics, on disk, while they are needed."""
        folder, counts = self._workspace.folder / "statistics", progress.observer.window_counts
        store = Store(folder, len(batches(progress.aligned)), counts)
        store.folder.mkdir(exist_ok=True)
        if progress.model:
            progress = replace(
                progress,
                observer=speakers.refine_maps(progress.model, progress.aligned, progress.observer),
            )
        result = run_pass(
            progress.model, progress.aligned, progress.observer, self._executor, name, store
        )
        if progress.model:
            progress = progress.after_pass(
                f"before {name}", result.log_likelihood, aligned=result.aligned
            )
        yield store, progress
        shutil.rmtree(store.folder, ignore_errors=True)

    def _cluster(self, name: str, progress: Progress, parts: Sequence[str] = PARTS) -> Progress:
        progress = replace(progress, observer=replace(progress.observer, windows=self._windows()))
        with self._statistics(name, progress) as (store, progress):
            model = clustering.cluster(
                store,
                np.vstack([item.rows for item in progress.aligned]),
                self._recipe.states,
                build_questions(self._phones),
                {part: self._penalties()[part] for part in parts},
                self._recipe.variance_floor,
                self._executor,
            )
        sizes = (
            f"{part} {len(gaussians.means[0].values)}" for part, gaussians in model.parts.items()
        )
        log.info("%s: leaves: %s", name, ", ".join(sizes))
        explicit = self._recipe.durations == "explicit"
        return replace(progress, model=replace(model, explicit_durations=explicit))

    def _reestimate(self, name: str, progress: Progress) -> Progress:
        assert progress.model
        result = run_pass(progress.model, progress.aligned, progress.observer, self._executor, name)
        model = clustering.estimate(
            clustering.trees_of(progress.model),
            result.leaf_sums,
            progress.observer.window_counts,
            self._recipe.variance_floor,
        )
        model = replace(model, explicit_durations=progress.model.explicit_durations)
        return progress.after_pass(name, result.log_likelihood, aligned=result.aligned, model=model)

    def _distil(self, name: str, progress: Progress) -> Progress:
        aligned = progress.aligned
        rows = np.vstack([item.rows for item in aligned])
        if len(rows) < _LEAST_PHONES_TO_TEACH:
            log.info(
                "%s: left out, since the corpus has under %d phones", name, _LEAST_PHONES_TO_TEACH
            )
            return progress
        native = [self._sources[item.take.speaker].language == self._language for item in aligned]
        native = native if any(native) else [True] * len(aligned)
        sentences = [
            item.take.recording.words for item, own in zip(aligned, native, strict=True) if own
        ]
        count = min(_INVENTED_PHONES_PER_LEAF * self._recipe.spectrum_leaves, 10 * len(rows))
        is_native = np.repeat(native, [len(item.rows) for item in aligned])
        with self._statistics(name, progress) as (store, progress):
            assert progress.model
            log.info("%s: training the teachers, then regrowing the trees", name)
            lesson = Lesson(
                store,
                rows,
                is_native,
                babble(sentences, self._phones, count),
                self._phones,
                self._recipe,
            )
            return replace(progress, model=distil(progress.model, lesson, self._executor))

    def _split_mixtures(self, name: str, progress: Progress) -> Progress:
        from paluku_trainer.mixtures import fit_mixtures

        assert progress.model
        model, scores = fit_mixtures(
            progress.model, progress.aligned, progress.observer, self._recipe, self._executor
        )
        for number, score in enumerate(scores, 1):
            progress = progress.after_pass(f"{name} {number}", score)
        return replace(progress, model=model)

    def _layer_pitch(self, name: str, progress: Progress) -> Progress:
        from paluku_trainer.additive import fit_additive_pitch

        with self._statistics(name, progress) as (store, progress):
            assert progress.model
            model = fit_additive_pitch(
                progress.model, store, progress.aligned, self._phones, self._recipe, self._executor
            )
        return replace(progress, model=model)

    def _recode(self, name: str, progress: Progress) -> Progress:
        """Analyses streams again in the recipe's terms, and ties them on the same alignment."""
        assert progress.model
        coded = recode(
            self._recipe.excitation,
            progress.aligned,
            progress.observer,
            self._workspace,
            self._executor,
        )
        fresh = replace(progress, aligned=coded.aligned, observer=coded.observer, model=None)
        tied = self._cluster(name, fresh, coded.parts).model
        assert tied
        model = replace(progress.model, parts=progress.model.parts | tied.parts)
        return replace(fresh, model=model, tables=coded.tables)
