"""`paluku voices`"""

from __future__ import annotations

import argparse

from paluku.voice import shipped_voices


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It takes none."""


def run(arguments: argparse.Namespace) -> None:
    for voice in shipped_voices():
        description = voice.metadata.get("description", "")
        print(f"{voice.name:10}{voice.language:4}{voice.sample_rate} Hz  {description}")
