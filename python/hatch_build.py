"""Puts the editbeam binary in the wheel.

By default it is built from the Go module above this folder, for this machine. deploy/release.sh gives a
static one in EDITBEAM_WHEEL_BINARY instead, with its OS/ARCH in EDITBEAM_WHEEL_TARGET and its version in
EDITBEAM_WHEEL_VERSION.
"""

import os
import platform
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parents[1]

# A static binary needs no C library, so it suits glibc and musl alike. Go 1.26 needs macOS 12.
PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
}


def version() -> str:
    """Returns what git describes, as Python spells versions: v1.2-3-gabc is 1.2.post3+gabc, and an untagged abc is 0+abc."""
    described = os.environ.get("EDITBEAM_WHEEL_VERSION", "")
    if not described and shutil.which("git"):
        described = subprocess.run(["git", "describe", "--tags", "--always", "--dirty"], cwd=ROOT, capture_output=True, text=True).stdout
    described, number = described.strip() or "unknown", "0"
    # Digits without a v or a dot are a commit's hash.
    if tagged := re.fullmatch(r"(?:v|(?=\d+\.))(\d+(?:\.\d+)*)(?:-?(alpha|beta|rc)\.?(\d+))?(?:-(\d+)(?=-g))?(.*)", described):
        release, stage, count, commits, described = tagged.groups()
        number = release + (stage + count if stage else "") + (f".post{commits}" if commits else "")
    local = ".".join(re.findall("[A-Za-z0-9]+", described))
    return f"{number}+{local}" if local else number


def build(binary: Path) -> str:
    """Builds the command for this machine, and returns the platform of its wheel."""
    if platform.system() not in ("Linux", "Darwin"):
        raise RuntimeError("editbeam runs on Linux and macOS; on Windows, use WSL")
    if not (ROOT / "cmd/editbeam").is_dir():
        raise RuntimeError(f"the Go source is not in {ROOT}; install from a whole clone, from a git URL or from a wheel")
    if not shutil.which("go"):
        raise RuntimeError("building editbeam needs Go 1.26 on the PATH (https://go.dev/dl); a wheel from deploy/release.sh does not")
    # Only the linker gets flags, so that whatever Go has compiled before is used again.
    subprocess.run(["go", "build", "-ldflags=-s -w", "-o", binary, "./cmd/editbeam"], cwd=ROOT, check=True)
    return f"linux_{platform.machine()}" if platform.system() == "Linux" else f"macosx_12_0_{platform.machine()}"


class BinaryHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name != "wheel":
            raise RuntimeError("editbeam has no source distribution, since its Go source is outside this folder; build a wheel")
        self.scratch = tempfile.TemporaryDirectory()
        if given := os.environ.get("EDITBEAM_WHEEL_BINARY"):
            target = os.environ.get("EDITBEAM_WHEEL_TARGET")
            if target not in PLATFORMS:
                raise RuntimeError(f"there is no wheel for {target}; the targets are {', '.join(PLATFORMS)}")
            binary, tag = Path(given), PLATFORMS[target]
        else:
            binary = Path(self.root, "src/editbeam/bin/editbeam") if version == "editable" else Path(self.scratch.name, "editbeam")
            tag = build(binary)
        build_data.update(pure_python=False, tag=f"py3-none-{tag}")
        build_data["extra_metadata"][str(ROOT / "LICENSE")] = "LICENSE"
        if version != "editable":
            build_data["force_include"][str(binary)] = "editbeam/bin/editbeam"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.scratch.cleanup()
