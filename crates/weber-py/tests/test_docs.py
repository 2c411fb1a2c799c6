import doctest
import re
import shutil
import subprocess
import sys

import pytest

import weber


@pytest.mark.parametrize("page", ["docs/clustering.md", "docs/python.md", "crates/weber-py/README.md", "README.md"])
def test_the_snippets_run(root, data, client, tmp_path, monkeypatch, page):
    snippets = re.findall(r"^```python\n(.*?)^```", (root / page).read_text("utf-8"), re.MULTILINE | re.DOTALL)
    assert snippets or page == "README.md"
    shutil.copytree(data, tmp_path / "tests" / "data")
    monkeypatch.chdir(tmp_path)
    names = {}
    for snippet in snippets:
        exec(compile(snippet, page, "exec"), names)


def test_the_docstring_example():
    assert doctest.testmod(weber) == (0, 2)


def test_solving_needs_neither_dask_nor_pandas_nor_scikit_learn():
    script = (
        "import sys; sys.modules.update(dask=None, pandas=None, sklearn=None); import weber; weber.solve([1, 2], 1)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
