"""Real .htsvoice files, and Debian's hts_engine as an outside reference."""

import subprocess
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from support import data, program

DEBIAN_VOICE = Path(
    "/usr/share/festival/voices/us/cmu_us_slt_arctic_hts/hts/cmu_us_slt_arctic_hts.htsvoice"
)


def voice_and_labels(name):
    if name == "debian":
        if not DEBIAN_VOICE.exists():
            pytest.skip("festvox-us-slt-hts is not installed")
        return DEBIAN_VOICE, data("harvard-100-labels/0001.lab")
    folder = data(f"htsvoices/{name}")
    return next(folder.glob("*.htsvoice")), folder / "sample.lab"


def run_engine(voice, labels, folder, variance_step=True):
    """hts_engine's phone end times in seconds, spectra, log F0 (0 if unvoiced) and samples."""
    if not variance_step:
        content = voice.read_bytes()
        for stream in (b"MCP", b"LF0"):
            content = content.replace(b"USE_GV[%s]:1" % stream, b"USE_GV[%s]:0" % stream)
        voice = folder / "plain.htsvoice"
        voice.write_bytes(content)
    outputs = [part for flag in ("od", "om", "of", "or") for part in (f"-{flag}", folder / flag)]
    subprocess.run([program("hts_engine"), "-m", voice, *outputs, labels], check=True)
    log_f0 = np.fromfile(folder / "of", np.float32).clip(min=0)
    return SimpleNamespace(
        ends=[int(line.split()[1]) / 1e7 for line in (folder / "od").read_text().splitlines()],
        spectra=np.fromfile(folder / "om", np.float32).reshape(len(log_f0), -1),
        log_f0=log_f0,
        samples=np.fromfile(folder / "or", np.int16),
    )
