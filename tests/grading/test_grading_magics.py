"""A notebook defines here what it defines in IPython, which is run beside the grader to see."""

import json
import subprocess
import sys

import pytest

from tests.grading.support import ask, notebook, running

pytestmark = pytest.mark.slow

F = "def project_nonnegative(v):\n    return {}\n"
K = F.format("k")
PASTED = "def project_nonnegative(v):\n{0}    k = 1\n{0}    return k"
NOTEBOOKS = {
    "python's prompts": [">>> " + PASTED.format("... ")],
    "ipython's prompts": ["In [3]: " + PASTED.format("   ...: ")],
    "a prompt in a docstring": ['def project_nonnegative(v):\n    """\n>>> 1"""\n    return 1'],
    "an indented cell": ["  k = 1\n  k += 1", K],
    "timed": ["%time k = 1", "j = %time k + 1", "if j:\n    %time k = j + 1", K],
    "cell magics in a row": ["\n%%capture out\n%%time\nk = 1", K],
    "timeit keeps nothing": ["k = 1", K, "%%timeit -n1 -r1\nk = 2\n" + F.format(3)],
    "another language": ["k = 1", "%%html\nk = 2", K],
    "a continued command": ["k = 1\n!echo a \\\n  k = 2\nk += 5", K],
    "quotes in a command": ["!echo it's (\nk = 1\nout = !echo 2\n%env A=1", K],
    "a magic in a function": ["def project_nonnegative(v):\n    %pwd\n    return (7\n    % 4)"],
    "written twice": [*(f"%%writefile a.py\n{F.format(n)}" for n in (1, 2)), "from a import *"],
    "appended to": ["%%writefile a.py\nk = 1", f"%%writefile -a a.py\n\n{K}", "%run a"],
    "run between writes": ["%%writefile a.py\nk = 1", "%run a.py", "%%writefile a.py\nk = 2", K],
    "run apart": [f"%%writefile 'my a.py'\nk = 1\n{K}", "%run 'my a.py'", "k = 2"],
    "run in the notebook": [f"%%writefile a.py\nk = 1\n{K}", "%run -i a.py", "k = 2"],
    "changed after a run": [f"%%writefile a.py\n{F.format(1)}", "%run a.py", F.format(2)],
    "run as a program": ["%%writefile a.py\nif __name__ == '__main__':\n    k = 4", "%run a.py", K],
    "written data": ["%%writefile k.txt\n4", "k = int(open('k.txt').read())", K],
    "another folder": [
        *("import os\nos.mkdir('d')", "%%writefile d/k.txt\n4", "%cd d"),
        *("k = int(open('k.txt').read())", K),
    ],
    "reloaded": [
        *("%%writefile a.py\nk = 1", "import a, importlib", "%%writefile a.py\nk = 22"),
        *("k = importlib.reload(a).k", K),
    ],
}
IN_IPYTHON = """
import json, os, sys
from IPython.core.interactiveshell import InteractiveShell
shell, found, root = InteractiveShell.instance(), {}, os.getcwd()
sys.path.insert(0, "")
for name, cells in json.load(sys.stdin).items():
    os.mkdir(folder := os.path.join(root, name))
    os.chdir(folder)
    shell.reset()
    sys.modules.pop("a", None)
    for cell in cells:
        shell.run_cell(cell)
    found[name] = shell.user_ns["project_nonnegative"](0), [*map(shell.transform_cell, cells)]
with open(os.path.join(root, "found.json"), "w") as file:
    json.dump(found, file)
"""


@pytest.fixture(scope="module")
def ipython(tmp_path_factory):
    """For each notebook, what its function returns, and its cells as a script would have them."""
    folder = tmp_path_factory.mktemp("ipython")
    command = [sys.executable, "-B", "-c", IN_IPYTHON]
    environment = {"IPYTHONDIR": str(folder), "HOME": str(folder)}
    given = json.dumps(NOTEBOOKS)
    subprocess.run(command, input=given, text=True, cwd=folder, env=environment, check=True)
    return json.loads((folder / "found.json").read_text())


@pytest.mark.parametrize("exported", [False, True], ids=["notebook", "script"])
@pytest.mark.parametrize("kind", NOTEBOOKS)
def test_as_in_ipython(ipython, kind, exported):
    expected, cells = ipython[kind]
    files = {"hw.py": "\n".join(cells)} if exported else {"hw.ipynb": notebook(*NOTEBOOKS[kind])}
    with running(files) as student:
        assert ask(student) == expected
