import runpy

import pytest
from conftest import ROOT


@pytest.mark.parametrize(
    ("described", "version"),
    [
        ("v1.2.0", "1.2.0"),
        ("1.2", "1.2"),
        ("v1.2.0-rc.1", "1.2.0rc1"),
        ("v1.2-3-gabc123-dirty", "1.2.post3+gabc123.dirty"),
        ("3af4a35", "0+3af4a35"),
        ("1234567-dirty", "0+1234567.dirty"),
    ],
)
def test_the_version_of_a_wheel(described, version, monkeypatch):
    monkeypatch.setenv("EDITBEAM_WHEEL_VERSION", described)
    assert runpy.run_path(str(ROOT / "python/hatch_build.py"))["version"]() == version
