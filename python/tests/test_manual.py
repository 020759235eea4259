"""The examples of the manual and the notebook run, and give what they say."""

import doctest
import re
from pathlib import Path

import nbclient
import nbformat

import qgt

CHECKOUT = Path(__file__).parents[2]


def test_the_examples_of_the_manual(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = re.sub("^```.*", "", (CHECKOUT / "docs/python.md").read_text("utf-8"), flags=re.MULTILINE)
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    results = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert results.attempted > 20 and results.failed == 0
    assert doctest.testmod(qgt) == (0, 2)


def test_the_notebook(tmp_path):
    """Its cells assert the values of the paper."""
    notebook = nbformat.read(CHECKOUT / "examples/paper.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=tmp_path, timeout=600)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    figure, strategy = (
        output.data["image/svg+xml"] for output in outputs if "image/svg+xml" in output.get("data", {})
    )
    assert "A(8) = 65" in figure and "15:2,5:4 in 4 tests" in strategy
