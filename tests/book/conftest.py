import contextlib
import io
from types import SimpleNamespace

import pytest

from theorems import cli, evidence

# Rescaling is not the projection. The file's name must stay text on a page and in a command.
WRONG_NAME = "it's <b>wrong.py"
WRONG = """
import numpy as np

def project_simplex(v, radius=1.0):
    x = np.abs(v) + 1e-3
    return radius * x / x.sum()
"""


@pytest.fixture(scope="session")
def book(tmp_path_factory):
    """The whole book, by the real command, on a few examples and with one wrong function."""
    from theorems.book import pages  # Needs an extra, which collecting this folder must not.

    scratch = tmp_path_factory.mktemp("book")
    (scratch / WRONG_NAME).write_text(WRONG)
    built = SimpleNamespace(folder=scratch / "site", impl=scratch / WRONG_NAME)
    render, out, err = pages.render, io.StringIO(), io.StringIO()

    def remember(run):
        built.run = run
        return render(run)

    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(evidence.PROFILES, "default", evidence.Profile(6, 0, shrink=False))
        patch.setattr(pages, "render", remember)
        with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
            built.code = cli.main(["book", str(built.folder), f"--impl={built.impl}"])
    built.out, built.err = out.getvalue(), err.getvalue()
    built.page = lambda name: (built.folder / f"{name}.html").read_text(encoding="utf-8")
    return built
