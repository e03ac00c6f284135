"""The driver, from the unpacked add-on, against stand-ins for NVDA and the native core."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import paluku
from paluku import core

SCRIPT = Path(__file__).with_name("in_nvda.py")
CHECKS = re.findall(r"^def (check_\w+)", SCRIPT.read_text(encoding="utf-8"), re.MULTILINE)


@pytest.fixture(scope="module")
def in_nvda(addon, tmp_path_factory):
    folder = shutil.copytree(addon, tmp_path_factory.mktemp("driver") / addon.name)
    for core_folder in folder.glob("synthDrivers/paluku/lib/core*"):
        shutil.copy(core.library._name, core_folder)

    def run(*arguments):
        # No site-packages; and a text file opened without an encoding, as Windows would misread.
        options = "-I", "-S", "-X", "warn_default_encoding", "-W", "error::EncodingWarning"
        command = [sys.executable, *options, SCRIPT, folder, *arguments]
        environment = {k: v for k, v in os.environ.items() if not k.startswith("PALUKU")}
        result = subprocess.run(command, capture_output=True, timeout=120, env=environment)
        assert result.returncode == 0, result.stderr.decode()
        return result.stdout

    return run


@pytest.mark.parametrize("check", CHECKS)
def test_driver(in_nvda, check):
    in_nvda(check)


def test_it_speaks_as_the_installed_package_does(in_nvda):
    text = "Dr. Rao paid $12.50 on 3 May 2024 at example.org for a zorblax 🙂. Did he?"
    assert in_nvda("write_speech", text) == paluku.Voice.load("en").synthesize(text)
