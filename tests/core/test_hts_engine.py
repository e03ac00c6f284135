"""Imported voices against hts_engine itself."""

import numpy as np
import pytest
from scipy.signal import welch

import hts
from paluku import Voice, core, htsvoice, labels, voice_file
from paluku.errors import PalukuError
from paluku.plan import Plan
from support import assert_refused, run_paluku
from toy_voice import generate, state_frames


@pytest.fixture(scope="module", params=["debian", "slt_mmdagent", "nitech_m001"])
def imported(request, tmp_path_factory):
    source, label_path = hts.voice_and_labels(request.param)
    path = tmp_path_factory.mktemp("imported") / "voice.paluku"
    assert run_paluku("import", source, "-o", path).returncode == 0
    return Voice.load(path), source, label_path


def test_durations_and_trajectories_are_hts_engines(imported, tmp_path):
    voice, source, label_path = imported
    theirs = hts.run_engine(source, label_path, tmp_path, variance_step=False)
    model = voice._model
    plan = Plan(model, labels.read_phones(model, label_path.read_text().splitlines(), "labels"))
    np.testing.assert_allclose(
        np.cumsum(state_frames(plan).sum(axis=1)) * 0.005, theirs.ends, atol=1e-6
    )

    frames, size = generate(plan, core.NO_VARIANCE_STEP), model.info.spectrum_size
    distances_db = (
        10 * np.sqrt(2) / np.log(10) * np.linalg.norm(frames[:, :size] - theirs.spectra, axis=1)
    )
    assert distances_db.mean() < 0.05
    voiced = theirs.log_f0 > 0
    assert np.array_equal(frames[:, size] > 0, voiced)
    cents = 1200 / np.log(2) * (frames[:, size] - theirs.log_f0)[voiced]
    assert np.sqrt(np.mean(cents**2)) < 5


def test_say_labels_sounds_like_hts_engine(imported, tmp_path):
    voice, source, label_path = imported
    theirs = hts.run_engine(source, label_path, tmp_path).samples
    ours = np.frombuffer(
        run_paluku("say", "-v", voice.path, "--labels", label_path, "-o", "-").stdout, np.int16
    )
    assert len(ours) == len(theirs)
    bands = [10 * np.log10(welch(samples * 1.0, nperseg=32)[1]) for samples in (ours, theirs)]
    assert np.abs(bands[0] - bands[1]).max() < 4


def test_only_english_voices_speak_text(imported):
    voice = imported[0]
    if voice.language == "en":
        samples = np.frombuffer(voice.synthesize("It costs 25 dollars."), np.int16)
        assert 1.2 < len(samples) / voice.sample_rate < 2.6
        assert samples.std() > 500
    else:
        assert_refused(run_paluku("say", "-v", voice.path, "hello", "-o", "-"), "--labels")


def test_the_label_layout_is_read_from_the_voice():
    found = [htsvoice.read(hts.voice_and_labels(n)[0]).metadata for n in ("debian", "slt_mmdagent")]
    assert [metadata["label_before_h3"] for metadata in found] == ["@", "^"]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda content: content[:200_000], "truncated"),
        (lambda content: content[:300], "no \\[DATA\\]"),
        (lambda content: content.replace(b"\n", b"\r\n"), "line ends"),
        (lambda content: content.replace(b"ALPHA=0.55", b"GAMMA=3,ALPHA=0.55"), "line spectral"),
        (lambda content: content.replace(b"NUM_STATES:5", b"NUM_STATES:9"), "NUM_STATES is 9"),
        (lambda content: content.replace(b"NUM_STATES:5", b"NUM_STATES:4"), "damaged"),
        (lambda content: b"RIFF" + content, "not an .htsvoice"),
    ],
)
def test_a_bad_htsvoice_is_refused_by_name(tmp_path, change, message):
    path = tmp_path / "bad.htsvoice"
    path.write_bytes(change(hts.voice_and_labels("nitech_m001")[0].read_bytes()))
    with pytest.raises(PalukuError, match=f"bad.htsvoice.*{message}"):
        htsvoice.read(path)


def test_a_mutated_htsvoice_converts_or_is_refused(tmp_path):
    content = np.frombuffer(hts.voice_and_labels("nitech_m001")[0].read_bytes(), np.uint8)
    random, refused = np.random.default_rng(0), 0
    for _ in range(12):
        changed = content.copy()
        changed[random.integers(8, 20_000, 1)] = random.integers(32, 127, 1)
        changed.tofile(tmp_path / "bad.htsvoice")
        try:
            voice_file.save(htsvoice.read(tmp_path / "bad.htsvoice"), tmp_path / "out.paluku")
        except PalukuError:
            refused += 1
    assert 0 < refused < 12
