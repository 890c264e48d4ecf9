"""The build backend that pyproject.toml names. It has the release tool make this machine's wheel."""

from __future__ import annotations

import os
import shutil
import subprocess
from pathlib import Path


class UnsupportedOperation(Exception):
    """The name by which a build frontend knows that there is no source distribution."""


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    if shutil.which("go") is None:
        raise SystemExit("Building Myrmex needs Go on the PATH (https://go.dev/dl/). A release's wheel does not.")
    command = ["go", "-C", "tools", "run", "./release", "-wheels-only", "-platforms", "host"]
    command += ["-output", os.path.abspath(wheel_directory)]
    if not Path(".git").exists():  # Only git knows the version.
        command += ["-version", "devel"]
    return Path(os.fsdecode(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.strip())).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("the git repository is the source distribution")
