"""The build backend: maturin's, and then the command `lcs` is added to the wheel.

maturin packs either a module or a program. A Python script in the place of the program would take
longer to start than most searches do, and the interpreter would count against `--max-memory`.
"""

import json
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from lcs_wheel import add_program
from maturin import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
    prepare_metadata_for_build_editable,
    prepare_metadata_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
    "prepare_metadata_for_build_editable",
    "prepare_metadata_for_build_wheel",
]


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    """The setting `profile` names that of Cargo. `build-args` go to maturin."""
    settings = config_settings or {}
    profile = settings.get("profile", "release")
    arguments = f"--profile {profile} {settings.get('build-args', '')}"
    name: str = maturin.build_wheel(wheel_directory, {"build-args": arguments}, metadata_directory)
    return add_program(Path(wheel_directory, name), _build_command(profile)).name


def _build_command(profile: str) -> Path:
    # With both packages named, the dependencies get the features that they have just been built with.
    packages = ["--package=lcs-cli", "--package=lcs-py", "--bin=lcs"]
    cargo = ["cargo", "build", "--locked", *packages, f"--profile={profile}"]
    messages = subprocess.check_output([*cargo, "--message-format=json-render-diagnostics"])
    programs = (json.loads(line).get("executable") for line in messages.splitlines())
    return Path(next(filter(None, programs)))
