"""The examples, as their users run them: stock runtimes, with no Paluku in the process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import soundfile

from core_reference import error_db
from paluku import Voice
from support import ROOT, program, run_paluku

EXAMPLES = ROOT / "examples" / "onnx"
TEXT = "The ferry left at noon. Did you see it?"
WITHOUT_PALUKU = (
    "import runpy, sys; sys.modules.update(paluku=None, paluku_export=None);"
    " sys.argv.pop(0); runpy.run_path(sys.argv[0])"
)


def speak(*command):
    contexts = run_paluku("text", "--show", "contexts", TEXT, check=True).stdout
    result = subprocess.run(command, input=contexts, capture_output=True, timeout=300)
    assert (result.returncode, result.stderr) == (0, b"")
    return result.stdout


@pytest.fixture(scope="module")
def native_audio(english_path):
    path = english_path.with_suffix(".wav")
    speak(sys.executable, "-c", WITHOUT_PALUKU, EXAMPLES / "speak.py", english_path, path)
    audio, rate = soundfile.read(path, dtype="int16")
    assert rate == Voice.load("en").sample_rate
    return audio.astype(float)


def test_onnxruntime_speaks_like_the_runtime(native_audio):
    ours = np.frombuffer(Voice.load("en").synthesize(TEXT), np.int16).astype(float)
    assert error_db(native_audio, ours) < -18


def test_onnxruntime_web_speaks_like_onnxruntime(english_path, native_audio, tmp_path):
    modules = Path(os.environ.get("PALUKU_NODE_MODULES", EXAMPLES / "node_modules"))
    if not (modules / "onnxruntime-web").is_dir():
        pytest.skip(
            "onnxruntime-web is not installed: run `npm install --prefix examples/onnx`,"
            " or set PALUKU_NODE_MODULES"
        )
    (tmp_path / "node_modules").symlink_to(modules.resolve())
    pcm = speak(program("node"), shutil.copy(EXAMPLES / "speak.mjs", tmp_path), english_path)
    assert error_db(np.frombuffer(pcm, np.int16), native_audio) < -40
