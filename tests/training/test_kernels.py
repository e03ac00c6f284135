"""The trainer's kernels against brute force, and against planted answers."""

import itertools
from types import SimpleNamespace

import numpy as np
import pysptk
import pytest
from scipy.special import logsumexp
from scipy.stats import norm

from paluku import languages
from paluku.text.units import Word
from paluku.voice_file import AtMost, InSet, Layer, Trees
from paluku_trainer import analysis, compression, graph, growth, network, semimarkov, vowel_length
from paluku_trainer.adaptation import regress
from paluku_trainer.babble import babble
from paluku_trainer.clarity import measure_care
from paluku_trainer.clustering import smooth_down
from paluku_trainer.generation import vocode
from paluku_trainer.lookup import find_leaves
from paluku_trainer.speakers import solve_transform
from paluku_trainer.takes import add_dynamics
from toy_voice import load, toy_voice


@pytest.fixture
def random():
    return np.random.default_rng(0)


def test_the_cepstrum_matrix_equals_sptks_conversion(random):
    power = pysptk.mc2sp(random.normal(size=20) / np.arange(1, 21), 0.3, 1024)
    ours = 0.5 * np.log(power) @ analysis.cepstrum_matrix(513, 38, 0.42)
    np.testing.assert_allclose(ours, pysptk.sp2mc(power, 38, 0.42), atol=1e-6)


@pytest.mark.parametrize(("rate", "f0_hz"), [(16000, 103), (22050, 220), (48000, 150)])
def test_analysis_finds_what_the_vocoder_was_given(rate, f0_hz):
    voice = toy_voice(excitation="pulse", rate=rate)
    cepstrum = [6.5, 1.2, -0.5, 0.4, 0.2, -0.3, 0, 0.1, 0, 0, 0, 0, 0]
    frames = np.array([[*cepstrum, np.log(f0_hz)]] * 100 + [[*cepstrum, 0]] * 100)
    layout = analysis.Layout(rate, 12, voice.alpha)
    cepstra, log_f0, aperiodicity = layout.split(
        analysis.analyse(vocode(load(voice), frames), layout, (60, 400))
    )
    np.testing.assert_allclose(np.exp(log_f0[20:80]), f0_hz, rtol=0.01)
    assert np.mean(log_f0[120:] == 0) > 0.9
    np.testing.assert_allclose(cepstra[20:80].mean(axis=0), cepstrum, atol=0.15)
    assert aperiodicity[20:80, :3].mean() < -3


def test_aperiodicity_tells_the_noisy_bands(random):
    times = np.arange(8000) / 16000
    harmonics = sum(np.cos(2 * np.pi * 200 * k * times) for k in range(1, 10))
    layout = analysis.Layout.for_rate(16000)
    found = analysis.log_aperiodicity(
        harmonics + 0.1 * random.normal(size=8000), np.full(100, 200.0), layout
    )
    shares = np.exp(found[10:90].mean(axis=0))
    assert shares[:2].max() < 0.05
    assert shares[2:].min() > 0.6
    np.testing.assert_allclose(
        np.sum(analysis.band_filters(layout), axis=0), np.eye(31)[15], atol=1e-12
    )


def test_dynamics_count_only_where_every_tap_has_a_value():
    found = add_dynamics(np.arange(6.0)[:, None] ** 2, np.array([1, 1, 1, 1, 0, 1], bool))
    assert found.counts.T.tolist() == [[1, 1, 1, 1, 0, 1], [0, 1, 1, 0, 0, 0], [0, 1, 1, 0, 0, 0]]
    assert found.values[2].tolist() == [4, 4, 2]


def test_the_graph_sums_over_every_pause_and_pronunciation(random):
    words = [Word("", "", boundary=","), Word("", "")]
    take = SimpleNamespace(recording=SimpleNamespace(words=words), choices=(("a1", "b a1"), ("b",)))
    built = graph.build_graph(take, {"pau": 0, "a": 1, "b": 2}, 1)
    scores, stay = 12 * random.normal(size=(8, 3)), random.uniform(0.2, 0.8, 3)
    paths = {}
    for first, pause in itertools.product(([1], [2, 1]), ([], [0])):
        phones = np.array([0, *first, *pause, 2, 0])
        for cuts in itertools.combinations(range(1, 8), len(phones) - 1):
            lengths = np.diff([0, *cuts, 8])
            models = np.repeat(phones, lengths)
            moves = (lengths - 1) @ np.log(stay[phones]) + np.log1p(-stay[phones[:-1]]).sum()
            paths[tuple(models)] = scores[range(8), models].sum() + moves - 15 * (len(first) - 1)
    total, occupancy, stays = graph.forward_backward(built, scores, stay)
    assert total == pytest.approx(logsumexp(list(paths.values())))
    shares = {path: np.exp(score - total) for path, score in paths.items()}
    np.testing.assert_allclose(
        occupancy, sum(s * np.eye(3)[list(p)] for p, s in shares.items()), atol=1e-6
    )
    repeats = sum(
        s * np.bincount([a for a, b in itertools.pairwise(p) if a == b], minlength=3)
        for p, s in shares.items()
    )
    np.testing.assert_allclose(stays, repeats, atol=1e-6)
    assert tuple(built.models[graph.best_path(built, scores, stay)]) == max(paths, key=paths.get)
    assert graph.best_path(built, scores[:3], stay) is None


def test_the_semi_markov_pass_sums_over_every_segmentation(random):
    values, means, variances = (
        random.normal(size=(11, 2)),
        random.normal(size=(4, 2)),
        random.uniform(1, 2, (4, 2)),
    )
    duration_means, duration_variances = np.array([2.0, 4, 1, 3]), np.array([1.0, 3, 0.5, 2])
    frame_scores = norm.logpdf(values[:, None], means, np.sqrt(variances)).sum(axis=2)
    lengths = np.array(
        [np.diff([0, *cuts, 11]) for cuts in itertools.combinations(range(1, 11), 3)]
    )
    states = np.array([np.repeat(range(4), row) for row in lengths])
    paths = frame_scores[range(11), states].sum(axis=1)
    paths += norm.logpdf(lengths, duration_means, np.sqrt(duration_variances)).sum(axis=1)
    shares = np.exp(paths - logsumexp(paths))

    low, high = semimarkov.boundary_ranges(np.array([3, 3, 3, 2]), 11)
    scores = np.zeros((4, 11))
    semimarkov.add_gaussian_scores(scores, low, high, values, np.ones((11, 1)), means, variances)
    total, occupancy, moments = semimarkov.forward_backward(
        scores, low, high, duration_means, duration_variances
    )
    assert total == pytest.approx(logsumexp(paths))
    np.testing.assert_allclose(
        moments, np.column_stack([shares @ lengths, shares @ lengths**2]), atol=1e-5
    )
    wanted = np.einsum("p,ptj,td->jd", shares, np.eye(4)[states], values)
    np.testing.assert_allclose(
        semimarkov.weigh_frames(occupancy, low, high, values), wanted, atol=1e-4
    )


QUESTIONS = [
    *(InSet(0, frozenset({v, v + 1})) for v in range(5)),
    *(AtMost(1, v) for v in range(5)),
]


def test_the_description_length_stops_at_the_planted_tree(random):
    rows = random.integers(6, size=(3000, 2)).astype(np.uint8)
    classes = np.where(rows[:, 1] <= 2, 0, np.where(np.isin(rows[:, 0], (3, 4)), 1, 2))
    values = np.array([[0, 0], [3, 1], [3, -1]])[classes] + random.normal(size=(3000, 2))
    statistics = np.column_stack([np.ones((3000, 2)), values, values**2]).astype(np.float32)
    best_split = growth.splitter(rows, statistics, QUESTIONS, growth.Criterion(1, np.full(2, 1e-3)))

    def log_likelihood(part):
        return norm.logpdf(part, part.mean(axis=0), part.std(axis=0)).sum()

    wanted = (
        log_likelihood(values[classes == 0])
        + log_likelihood(values[classes > 0])
        - log_likelihood(values)
    )
    assert best_split(np.arange(3000)) == (pytest.approx(wanted, rel=1e-4), AtMost(1, 2))
    tree = growth.grow(rows, best_split, 2 * np.log(3000), 100)
    assert growth.count_leaves(tree) == [3]
    assert len(set(zip(find_leaves(tree, rows)[:, 0], classes, strict=True))) == 3
    assert set(find_leaves(growth.join([tree, tree]), rows)[:, 1]) == {3, 4, 5}


def test_voicing_alone_can_split_a_multi_space_tree(random):
    rows = random.integers(6, size=(2000, 2)).astype(np.uint8)
    voiced = random.random(2000) < np.where(rows[:, 1] <= 3, 0.9, 0.2)
    values = voiced * random.normal(size=2000)
    statistics = np.column_stack([np.ones(2000), voiced, values, values**2]).astype(np.float32)
    criterion = growth.Criterion(1, np.full(1, 1e-3), multi_space=True)
    tree = growth.grow(rows, growth.splitter(rows, statistics, QUESTIONS, criterion), 12, 100)
    assert [node[0] for node in tree.nodes] == [AtMost(1, 3)]


def test_a_leaf_without_data_takes_its_parents_mean():
    trees = Trees([0, ~3], [(QUESTIONS[0], ~0, 1), (QUESTIONS[1], ~1, ~2)])
    counts = np.array([[1e6], [1e6], [0], [5]])
    means = smooth_down(trees, counts, counts * [[1], [7], [99], [3]], 2.0)
    np.testing.assert_allclose(means[:, 0], [1, 7, 7, 3], atol=1e-3)


def test_a_speakers_transform_is_recovered(random):
    means = 3 * random.normal(size=(20_000, 3))
    planted = np.column_stack([np.eye(3) + 0.3 * random.normal(size=(3, 3)), [1, -2, 0.5]])
    heard = np.linalg.solve(
        planted[:, :3], (means + random.normal(size=means.shape) - planted[:, 3]).T
    ).T
    x = np.column_stack([heard, np.ones(len(heard))])
    found = solve_transform(np.array([x.T @ x] * 3), means.T @ x, len(x), np.eye(3, 4))
    np.testing.assert_allclose(found, planted, atol=0.04)


def test_regression_classes_move_leaves_that_have_no_data(random):
    means = random.normal(size=(400, 3))
    means[:200, 0] += 20
    wanted = np.vstack(
        [means[:200] @ np.diag([1, 2, 0.5]) + 1, means[200:] @ np.diag([1, -1, 1]) - 2]
    )
    counts = 1000.0 * (np.arange(400) % 2)
    moved = regress(means, counts, counts[:, None] * wanted, class_weight=60_000, prior_weight=1)
    np.testing.assert_allclose(moved, wanted, atol=0.01)


def test_the_network_learns_exclusive_or_and_ignores_unimportant_targets(random):
    inputs = random.random((2000, 6)) < 0.5
    truth = (inputs[:, :1] ^ inputs[:, 1:2]).astype(np.float32)
    importance = (random.random((2000, 1)) < 0.8).astype(np.float32)
    targets = np.where(importance > 0, truth, 50)
    learnt = network.train(inputs, targets, importance, np.arange(2000), (32, 32), 600, dropout=0.0)
    np.testing.assert_allclose(learnt.predict(inputs), truth, atol=0.1)


def test_compression_is_exact_where_the_table_is_redundant(random):
    flat = random.normal(size=(500, 3)) @ random.normal(size=(3, 40)) + 5
    reduced = compression.reduce_rank(Layer(flat), random.uniform(1, 2, 40), 4)
    assert reduced.values.shape == (500, 4)
    np.testing.assert_allclose(compression.leaf_values(reduced), flat, atol=1e-8)
    repeated = np.repeat(random.normal(size=(5, 40)), 100, axis=0)
    shared = compression.share_rows(Layer(repeated), 8)
    assert len(shared.values) == 5
    np.testing.assert_allclose(compression.leaf_values(shared), repeated)


def test_invented_contexts_cover_phones_that_the_corpus_lacks():
    english = languages.load("en")
    rows = babble([english.read("The cat sat on a mat.")], english.phones, 20_000)
    assert set(rows[:, 2]) == set(range(len(english.phones.names)))
    assert np.array_equal(
        rows, babble([english.read("The cat sat on a mat.")], english.phones, 20_000)
    )


def test_care_is_low_for_short_phones_and_for_those_that_sound_like_another(random):
    phones = np.repeat([0, 1, 2], 200)
    spectra = random.normal(size=(600, 3)) + 4 * np.eye(3)[phones]
    ratios = np.exp(0.2 * random.normal(size=600))
    spectra[200], spectra[201], ratios[202] = [0, 1, 3], [0, 7, -1], 0.5
    slowness, distinctness = measure_care(phones, spectra, ratios).T
    assert distinctness[200] < -2 < 1.5 < distinctness[201]
    assert slowness[202] < -2
    assert distinctness[200:400].mean() == pytest.approx(0, abs=0.05)
    assert not slowness[:200].any()
    assert not distinctness[:200].any()


def test_only_vowel_pairs_that_are_too_alike_are_moved_apart():
    phones = languages.load("te").phones
    rows = np.zeros((4, 55), np.uint8)
    rows[:, 2] = [phones.names.index(name) for name in ("e", "ee", "k", "ii")]
    chosen, swapped = vowel_length.swap_lengths(rows, phones)
    assert [phones.names[p] for p in swapped[:, 2]] == ["ee", "e", "i"]
    own, partners = np.array([[8.0, 8], [8, 8], [15, 15]]), np.array([[8.0, 8], [8, 8], [5, 5]])
    short, long, untouched = vowel_length.keep_apart(rows[chosen], own, partners, phones).sum(
        axis=1
    )
    assert (long / short, long * short, untouched) == pytest.approx((1.8, 256, 30))
