"""`paluku install speechd`: adds Paluku to the user's Speech Dispatcher."""

from __future__ import annotations

import shutil
import sys

from paluku.cli import printable
from paluku.errors import PalukuError
from paluku.speechd.install import install, uninstall

TYPE_CHECKING = False
if TYPE_CHECKING:
    from argparse import ArgumentParser, Namespace


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("target", choices=["speechd"], help="Speech Dispatcher, which Orca uses")
    parser.add_argument("--undo", action="store_true", help="take it out again")


def run(arguments: Namespace) -> None:
    if sys.platform == "win32":
        raise PalukuError("Windows has no Speech Dispatcher; for NVDA see `paluku export nvda`")
    changes = uninstall() if arguments.undo else install()
    for change in changes:
        print(printable(change))
    if not changes:
        print("Paluku was not installed in Speech Dispatcher.")
    elif not shutil.which("speech-dispatcher"):
        print("Speech Dispatcher itself was not found; your distribution has a package for it.")
    else:
        print("This takes effect when Speech Dispatcher next starts, as after you log in.")
        if not arguments.undo:
            print('Then choose "paluku" in Orca\'s voice settings, or try: spd-say -o paluku hello')
