"""The build backend: maturin's, and then the command `lcs` is added to the wheel.

maturin packs either a module or a program. A Python script in the place of the program would take
longer to start than most searches do, and the interpreter would count against `--max-memory`.
"""

import base64
import hashlib
import json
import os
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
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
    _add_script(Path(wheel_directory, name), _build_command(profile))
    return name


def _build_command(profile: str) -> Path:
    # With both packages named, the dependencies get the features that they have just been built with.
    packages = ["--package=lcs-cli", "--package=lcs-py", "--bin=lcs"]
    cargo = ["cargo", "build", "--locked", *packages, f"--profile={profile}"]
    messages = subprocess.check_output([*cargo, "--message-format=json-render-diagnostics"])
    programs = (json.loads(line).get("executable") for line in messages.splitlines())
    return Path(next(filter(None, programs)))


def _add_script(wheel: Path, program: Path) -> None:
    content = program.read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    longer = wheel.with_suffix(".longer")
    with zipfile.ZipFile(wheel) as old, zipfile.ZipFile(longer, "w") as new:
        record = next(entry for entry in old.infolist() if entry.filename.endswith("/RECORD"))
        data = record.filename.replace(".dist-info/RECORD", ".data")
        script = zipfile.ZipInfo(f"{data}/scripts/{program.name}", record.date_time)
        script.external_attr = 0o100755 << 16
        new.writestr(script, content, zipfile.ZIP_DEFLATED)
        line = f"{script.filename},sha256={digest},{len(content)}\n".encode()
        for entry in old.infolist():
            new.writestr(entry, (line if entry is record else b"") + old.read(entry))
    os.replace(longer, wheel)
