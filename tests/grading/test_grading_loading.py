"""A correct function is found among whatever else a submission holds."""

import pytest

from tests.grading.support import CORRECT, WRONG, ask, notebook, running
from theorems.grading.sandbox.process import Raised

STUB = 'def project_nonnegative(v):\n    """To do."""\n    raise NotImplementedError\n'
HELPER = "import numpy as np\ndef clip(v):\n    return np.maximum(v, 0)\n"
RUSSIAN = "import numpy as np\ndef project_nonnegative(точка):\n    return np.maximum(точка, 0)\n"
INSTALLING = """try:
    import absent
    import numpy as np
except ImportError:
    !pip install absent
    import absent
"""
PLOTS = """
import matplotlib.pyplot as plt
from mpl_toolkits.mplot3d import Axes3D
def project_nonnegative(v):
    figure, (left, middle, right) = plt.subplots(1, 3)
    line, = left.plot(v)
    plt.rcParams["font.size"] = 9
    low, high = left.get_xlim()
    left.set_title(f"{high - low:.2f}")
    plt.show()
    input("Press enter")
    return [max(x, 0) for x in v]
"""


def using(imports, call="clip"):
    return f"{imports}\ndef project_nonnegative(v):\n    return {call}(v)\n"


# What is handed in, and a part of the note that the student gets.
SUBMISSIONS = {
    "bom and crlf": ({"hw.py": CORRECT.replace("\n", "\r\n").encode("utf-8-sig")}, ""),
    "utf-16": ({"hw.py": CORRECT.encode("utf-16")}, ""),
    "utf-16 with no mark": ({"hw.ipynb": notebook(CORRECT).encode("utf-16-le")}, ""),
    "western code page": ({"hw.py": f"# é\n{CORRECT}".encode("cp1252")}, "cp1252"),
    "russian names": ({"hw.py": RUSSIAN.encode("cp1251")}, "cp1251"),
    "declared code page": ({"hw.py": f"# coding: koi8-r\n{RUSSIAN}".encode("koi8-r")}, ""),
    "renamed notebook": ({"hw (1).ipynb.json": notebook(CORRECT), "report.pdf": b"\xff"}, ""),
    "no extension": ({"answer": CORRECT, "readme.md": WRONG}, ""),
    "named like a library": ({"random.py": "import numpy.random\n" + CORRECT}, ""),
    "magics": (
        {"hw.ipynb": notebook("%matplotlib inline\n!pip install x\nlen?", f"%%time\n{CORRECT}")},
        "",
    ),
    "a remainder is no magic": (
        {"hw.ipynb": notebook("!ls\nk = (7\n% 7)\n" + using("", "(lambda v: v.clip(k))"))},
        "",
    ),
    "plots and a pause": ({"hw.py": PLOTS}, ""),
    "a broken cell": ({"hw.ipynb": notebook("x = (", CORRECT)}, "cell 1, line 1 is not valid"),
    "a broken function": ({"hw.py": f"def f(:\n  pass\n{CORRECT}s = '''\n"}, "line 1 is not valid"),
    "a retyped cell": ({"hw.ipynb": notebook(STUB, ("markdown", CORRECT))}, "not a code cell"),
    "code quoted in prose": ({"hw.ipynb": notebook(CORRECT, ("markdown", WRONG))}, ""),
    "a cut notebook": ({"hw.ipynb": notebook(CORRECT, "print(1)")[:-30]}, "damaged notebook"),
    "the last definition": ({"hw.ipynb": notebook(WRONG, CORRECT, STUB)}, ""),
    "input": ({"hw.py": "n = int(input())\n" + CORRECT}, "input()"),
    "a crash": ({"hw.py": "1 / 0\n" + CORRECT}, "ZeroDivisionError"),
    "exit": ({"hw.py": "exit()\n" + CORRECT}, "SystemExit"),
    "a hard exit": ({"hw.py": "import os\nos._exit(3)\n" + CORRECT}, "exit code 3"),
    "loops": ({"hw.py": "while True: pass\n" * 9 + CORRECT}, "line 1 was skipped: it was still"),
    "a main block": (
        {"hw.py": using("", "np.clip") .replace("(v)\n", "(v, 0, None)\n")
         + "if __name__ == '__main__':\n    import numpy as np\n    while True: pass\n"},
        "",
    ),
    "a helper": ({"a/hw.py": using("from util import clip"), "a/util.py": HELPER + "1/0"}, "util"),
    "pylab": (
        {"hw.ipynb": notebook("%pylab", using("plot(norm([1]))", "(lambda v: maximum(v, 0))"))},
        "",
    ),
    "a helper that Canvas renamed": (
        {"hw.py": using("import util", "util.clip"), "util-2.py": HELPER},
        "",
    ),
    "a package": (
        {
            "hw.py": using("import lib.sets", "lib.sets.clip"),
            "lib/__init__.py": "",
            "lib/sets.py": "from .core import clip",
            "lib/core.py": HELPER,
        },
        "",
    ),
    "a helper imported late, which hangs": (
        {
            "hw.py": "def project_nonnegative(v):\n    import util\n    return util.clip(v)",
            "util.py": HELPER + "while True: pass",
        },
        "util.py, line 4 was skipped",
    ),
    "a written file": (
        {"hw.ipynb": notebook(f"%%writefile util.py\n{HELPER}", using("from util import *"))},
        "",
    ),
    "a data file": (
        {"hw.py": using("k = int(open('k.txt').read())", "(lambda v: v.clip(k))"), "k.txt": "0"},
        "",
    ),
    "an untouched stub": ({"solution.py": STUB, "solution.ipynb": notebook(CORRECT)}, ""),
    "an old draft": ({"a_old.py": WRONG, "hw.py": CORRECT}, "in preference to a_old.py"),
    "a second upload": ({"hw-1.py": WRONG, "hw-2.py": CORRECT}, "hw-2.py was graded"),
    "a constant in the main block": (
        {"hw.py": using("", "(lambda v: v.clip(K))")
         + "if __name__ == '__main__':\n    J = 0\n    K = J\n    v = 1 / 0\n"},
        "",
    ),
    "a name given to a result": (
        {"hw.py": CORRECT + "project_nonnegative = project_nonnegative(1)"},
        "line 5 gives the name",
    ),
    "a progress bar": (
        {"hw.py": using("from tqdm.auto import tqdm", "(lambda v: [max(x, 0) for x in tqdm(v)])")},
        "",
    ),
    "imports after one that fails": (
        {"hw.py": CORRECT.replace("import numpy as np", INSTALLING)},
        "absent",
    ),
    "colab's export": (
        {"hw.py": "# Commented out IPython magic to ensure Python compatibility.\n"
         + "".join(f"# {line}\n" for line in ["%%time", *CORRECT.splitlines()])},
        "",
    ),
    "an unused banned import": ({"hw.py": CORRECT.replace("import", "import cvxpy,")}, "banned"),
}  # fmt: skip


@pytest.mark.parametrize("kind", SUBMISSIONS)
def test_the_function_is_found(kind):
    files, note = SUBMISSIONS[kind]
    with running(files, seconds_per_call=1) as student:
        assert list(ask(student)) == [1, 0]
    assert note in "".join(student.notes)
    assert bool(note) == bool(student.notes)


def test_one_missing_file_gives_one_short_note():
    uses = "a = np.loadtxt('d/x.csv')\nb = a + 1\nb += 1\nprint(b)\nrows = []\n"
    uses += "with open('x.csv') as f:\n    rows.extend(f)\nrows[0]\n1 / 0\n"
    with running(CORRECT + uses) as student:
        first, other = student.notes
    assert first == "hw.py, line 5 reads x.csv, which was not found, and was skipped."
    assert "ZeroDivisionError" in other


def test_a_stub_is_not_an_attempt_and_a_broken_function_says_why():
    with running(STUB + "def project_box(v, lower, upper)\n    return v\n") as student:
        assert student.missing["project_nonnegative"] == ""
        assert "line 4 is not valid Python" in student.missing["project_box"]


@pytest.mark.parametrize(
    ("banned", "imports", "call"),
    [
        ("cvxpy", "import cvxpy as cp", "cp.pos"),
        ("reference", "from reference import project_box as clip", "clip"),
        ("reference", "from reference import *", "project_box"),
        ("reference", "import importlib", "importlib.import_module('reference').project_box"),
        ("cvxpy", "import builtins", "builtins.__import__('cvxpy').pos"),
        ("theorems", "", "__import__('theorems.signatures')"),
        ("scipy.optimize", "from scipy import optimize", "optimize.nnls"),
        ("scipy.optimize", "import scipy.linalg", "scipy.optimize.nnls"),
        ("numpy.maximum", "import numpy as np", "np.maximum"),
    ],
)
def test_a_banned_import_fails_only_the_task_that_uses_it(banned, imports, call):
    honest = "import numpy\ndef project_simplex(v):\n    return numpy.sort(v)\n"
    with running(using(imports, call) + honest, banned=(banned,)) as student:
        with pytest.raises(Raised, match=f"importing {banned} is banned"):
            ask(student)
        assert list(ask(student, "project_simplex")) == [-2, 1]


def test_an_exception_quotes_the_students_lines_only():
    code = "import numpy as np\ndef project_nonnegative(v):\n    return np.linalg.inv(v)"
    with running({"hw.ipynb": notebook("", code)}) as student, pytest.raises(Raised) as raised:
        ask(student)
    assert str(raised.value).splitlines()[1:] == [
        "    hw.ipynb, cell 2, line 3: return np.linalg.inv(v)"
    ]
