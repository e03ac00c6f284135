"""Training settings. A recipe is a TOML file that names those which differ from the defaults."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from paluku.errors import PalukuError
from paluku.text.decoding import decode

_FOLDER = Path(__file__).with_name("recipes")
_MAX_FILE_BYTES = 100_000


def _setting(default: Any, *allowed: Any) -> Any:
    """`allowed` is the choices of a text, or the least and most of a number."""
    return field(default=default, metadata={"allowed": allowed})


@dataclass(frozen=True)
class Recipe:
    """docs/training.md says what each setting does."""

    sample_rate: int = _setting(0, 8000, 48000)  # 0: that of the first corpus
    order: int = _setting(0, 12, 63)  # 0: by the sample rate
    states: int = _setting(5, 3, 7)
    excitation: str = _setting("bands", "bands", "pulse")

    flat_start_passes: int = _setting(10, 1, 50)
    clusterings: int = _setting(2, 1, 10)
    passes: int = _setting(2, 1, 20)  # of re-estimation, after each clustering
    variance_floor: float = _setting(0.01, 0.001, 1.0)
    spectrum_penalty: float = _setting(1.0, 0.05, 100.0)
    pitch_penalty: float = _setting(2.0, 0.05, 100.0)
    duration_penalty: float = _setting(1.0, 0.05, 100.0)
    excitation_penalty: float = _setting(3.0, 0.05, 100.0)

    teacher_steps: int = _setting(6000, 0, 100_000)  # 0 keeps the clustered means
    spectrum_leaves: int = _setting(7000, 10, 30_000)
    pitch_leaves: int = _setting(3000, 10, 30_000)
    voicing_leaves: int = _setting(1000, 10, 30_000)
    duration_leaves: int = _setting(3000, 10, 30_000)
    spectrum_rank: int = _setting(50, 8, 192)

    variance_step: float = _setting(1.0, 0.0, 1.5)
    postfilter: float = _setting(0.0, 0.0, 1.0)

    def __post_init__(self) -> None:
        for setting in fields(self):
            value, allowed = getattr(self, setting.name), setting.metadata["allowed"]
            if isinstance(setting.default, str):
                if value not in allowed:
                    raise PalukuError(
                        f"{setting.name} must be {' or '.join(allowed)}, not {value!r}"
                    )
            elif type(value) not in (int, type(setting.default)) or not (
                value == setting.default or allowed[0] <= value <= allowed[1]
            ):
                kind = "a whole number" if isinstance(setting.default, int) else "a number"
                raise PalukuError(
                    f"{setting.name} must be {kind} from {allowed[0]} to {allowed[1]}, not {value!r}"
                )


def load_recipe(name: str) -> Recipe:
    """By the name of a shipped recipe, or the path of a file."""
    shipped = {path.stem: path for path in sorted(_FOLDER.glob("*.toml"))}
    path = shipped.get(name, Path(name))
    if not path.is_file():
        raise PalukuError(
            f"{name}: no such recipe file; the shipped recipes are {', '.join(shipped)}"
        )
    if path.stat().st_size > _MAX_FILE_BYTES:
        raise PalukuError(f"{name}: over the {_MAX_FILE_BYTES} bytes that a recipe may have")
    text = "\n".join(decode(path.read_bytes(), name).splitlines())
    try:
        settings = tomllib.loads(text)
        known = [setting.name for setting in fields(Recipe)]
        if unknown := [key for key in settings if key not in known]:
            raise PalukuError(f"no setting {unknown[0]!r}; there are {', '.join(known)}")
        return Recipe(**settings)
    except (tomllib.TOMLDecodeError, PalukuError) as error:
        raise PalukuError(f"{name}: {error}") from None
