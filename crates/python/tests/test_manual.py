import doctest
import importlib.metadata
import re

import pytest

import lzkit
from support import ROOT, run


@pytest.mark.parametrize("page", ["README.md", "crates/python/README.md"])
def test_the_examples_of_a_page_run(page, tmp_path, monkeypatch):
    examples = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    assert examples
    monkeypatch.chdir(tmp_path)
    exec("\n".join(examples), {})


@pytest.mark.parametrize("module", [lzkit, lzkit.research])
def test_the_examples_of_a_module_run(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > failed == 0


def test_the_wheel_is_typed_and_has_the_version_of_the_programs():
    wheel = importlib.metadata.distribution("lzkit")
    assert "-abi3-" in wheel.read_text("WHEEL")
    assert {"py.typed", "_native.pyi"} <= {file.name for file in wheel.files}
    assert run("lzk", "--version").split()[1].decode() == wheel.version == lzkit.__version__
