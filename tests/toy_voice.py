"""A tiny seeded voice that uses every feature of the format."""

import numpy as np

from paluku import core, languages
from paluku.contexts import FIELDS, Phones
from paluku.plan import Plan
from paluku.voice_file import (
    AtMost,
    Gaussians,
    InSet,
    Layer,
    Stream,
    Trees,
    VoiceFile,
    centred_window,
    encode,
)

STANDARD_WINDOWS = ([1.0], [-0.5, 0.0, 0.5], [1.0, -2.0, 1.0])
PHONES = languages.load("en").phones.names
TEXT = "/det dh ax0 /content* b er1 - d iy0 , /aux w aa1 z /content* s ih1 - ng ih0 ng ."
STATES = 3


def random_trees(random, count, depth=2):
    trees, leaves = Trees([], []), iter(range(10_000))

    def grow(levels):
        if not levels:
            return ~next(leaves)
        index = len(trees.nodes)
        trees.nodes.append(None)
        if levels % 2:
            question = AtMost(FIELDS.index("b6"), int(random.integers(1, 3)))
        else:
            members = random.choice(len(PHONES), len(PHONES) // 2, replace=False)
            question = InSet(FIELDS.index("p3"), frozenset(members.tolist()))
        trees.nodes[index] = (question, grow(levels - 1), grow(levels - 1))
        return index

    trees.roots = [grow(depth) for _ in range(count)]
    return trees


def toy_voice(order=12, windows=STANDARD_WINDOWS, lookahead=400, excitation="bands", rate=16000):
    random = np.random.default_rng(0)
    leaves = 4 * STATES

    def stream(centres, deviations):
        spread = np.concatenate([deviations * 0.2**w for w in range(len(windows))])
        means = random.normal(size=(leaves, len(spread))) * spread
        means[:, : len(centres)] += centres
        log_variances = 2 * np.log(spread) + random.normal(size=(3, len(spread)))
        return Stream(
            [Layer(means, random_trees(random, STATES), bits=32)],
            [Layer(log_variances, rows=random.integers(3, size=leaves).tolist(), bits=16)],
            [centred_window(taps) for taps in windows],
            list(centres),
            [1.25] * len(centres),
            lookahead,
        )

    spectrum = stream(np.eye(order + 1)[0] * 6, 0.4 / np.arange(1, order + 2) ** 0.8)
    basis = random.normal(size=(2, len(windows) * (order + 1))) * 0.01
    spectrum.means.append(
        Layer(random.normal(size=(leaves, 2)), random_trees(random, STATES), basis=basis)
    )
    low = 0.5 * np.sinc(0.5 * np.arange(-7, 8)) * np.hanning(17)[1:-1]
    noises = {
        "pulse": None,
        "bands": stream(np.array([-2.0, -1.0]), np.full(2, 0.2)),
        "taps": stream(low, np.full(15, 1e-3)),
    }
    return VoiceFile(
        metadata={"language": "en", "description": "random numbers"},
        sample_rate=rate,
        frame_samples=rate // 200,
        state_count=STATES,
        phones=PHONES,
        duration=Gaussians(
            [Layer(random.uniform(0.5, 9, (4, STATES)), random_trees(random, 1), bits=32)],
            [Layer(random.uniform(0, 2, (4, STATES)), bits=32)],
        ),
        spectrum=spectrum,
        alpha=0.42,
        postfilter=0.2,
        pitch=stream(np.array([5.2]), np.array([0.1])),
        voicing=[Layer(random.uniform(0.2, 1, (leaves, 1)), bits=32)],
        excitation=excitation,
        noise=noises[excitation],
        band_filters=[low.tolist(), (np.eye(15)[7] - low).tolist()]
        if excitation == "bands"
        else [],
    )


def load(voice):
    return core.Model(encode(voice), "toy")


def plan_text(model, text=TEXT):
    return Plan(model, Phones.parse(model.phone_names, text, "text"))


def state_frames(plan):
    """Phones x states."""
    states = plan.model.info.state_count
    return np.array([phone.frames[:states] for phone in plan.phones.array[: plan.phones.count]])


def generate(plan, flags):
    return np.array(plan.generate(flags)).reshape(-1, plan.model.info.frame_size)
