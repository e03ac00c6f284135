"""`paluku devices`: the names that `--device` takes."""

from __future__ import annotations

import sys

from paluku.cli import printable
from paluku.sinks.device import list_devices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "Each line holds a name for --device, a tab, and the route that reaches it."


def run(arguments: Namespace) -> None:
    devices = list_devices()
    for name, route in devices.items():
        print(f"{printable(name)}\t{route}")
    if not devices:
        print("No sound device was found. `paluku say -o FILE.wav` needs none.", file=sys.stderr)
