"""Bugs to plant in the trusted code. `python planted_bugs.py NAME` prints what exposes one.

Each runs in a process of its own, since a faulty kernel would leave its mark on every cache.
"""

import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path

STEPS = 200

# By name: the trial that must notice, the file in theorems/proof, a line of it, and its corruption.
BUGS = {
    "a sum peels the wrong term": (
        *("peeling", "algebra.py"),
        *("{index: last - n if n else last}", "{index: last - n - 1}"),
    ),
    "a power peels one too many": (
        *("powers", "algebra.py"),
        *("power(b, peeled) *", "power(b, peeled + 1) *"),
    ),
    "a recursion unrolls below its start": (
        *("unrolling", "algebra.py"),
        *("and self.is_integer(counter, least)", "and self.is_integer(counter, 1)"),
    ),
    "any index is peeled": ("unrolling", "algebra.py", " and self.is_integer(counter, least)", ""),
    "a first value holds everywhere": ("unrolling", "algebra.py", " if self.value(index) == n", ""),
    "a moving factor leaves its sum": (
        *("sums", "algebra.py"),
        *("(moving if depends else fixed)", "(moving if depends and n < 0 else fixed)"),
    ),
    "zero cancels": ("cancelling", "algebra.py", "or self.signs.positive(-factor)", "or True"),
    "every root squares": ("cancelling", "algebra.py", "if is_norm or", "if True or"),
    "every matrix is symmetric": ("matrices", "algebra.py", "not matrix.head.symmetric", "False"),
    "ranges are not compared": ("rewording", "algebra.py", "_range(u) != _range(v)", "False"),
    "a remainder is dropped": (
        *("cancelling", "quotients.py"),
        *("if not step:\n                return None", "if not step:\n                break"),
    ),
    "an odd power is non-negative": ("signs", "signs.py", "and power % 2", "and False"),
    "a weak sign is strict": ("signs", "signs.py", " and sign.strict\n", "\n"),
    "a weight may be negative": ("combining", "rules.py", "algebra.signs.nonnegative(scale)", "1"),
    "a weight of 0 keeps <": ("combining", "rules.py", " and algebra.signs.positive(scale)", ""),
    "the search meets a wrong sign": ("searching", "signs.py", " and sign.strict\n", "\n"),
    "a range has no end": ("instantiating", "rules.py", "_at_most(value, kind.last, algebra)", "1"),
    "a sign is not asked for": ("instantiating", "rules.py", "has_sign(algebra.value(value))", "1"),
    "there is one space": (
        "instantiating",
        "terms.py",
        "= _spaces(new)",
        '= (s and "d" for s in _spaces(new))',
    ),
    "substitution captures": (
        "instantiating",
        "terms.py",
        "while any(",
        "while not all([1]) and any(",
    ),
    "a supposed variable is arbitrary": ("generalising", "rules.py", "bound not in prop.free", "1"),
    "a sum leaves its range": (
        "summing",
        "rules.py",
        "_at_most(last, index.head.last, algebra)",
        "1",
    ),
    "an induction has any base": (
        "inducting",
        "rules.py",
        "_match(substitute(statement, {index: term(",
        "(substitute(statement, {index: term(",
    ),
    "a case is missing": (
        "splitting",
        "rules.py",
        " and second is (first.args[1] < first.args[0])",
        "",
    ),
    "Lemma 2.27 takes a subgradient": (
        "worlds",
        "base/calculus.py",
        "(f, grad), differentiable)",
        "(f, grad))",
    ),
    "Lemma 2.27 takes any gradient": (
        "worlds",
        "base/calculus.py",
        "forall(u, h, s, is_quadratic(value, gradient)), ",
        "",
    ),
    "a tail is dropped too early": (
        "worlds",
        "base/vectors.py",
        "implies(q < i, entry",
        "implies(q + 1 < i, entry",
    ),
    "roots are taken of any sign": (
        "worlds",
        "base/reals.py",
        "implies(0 <= b, a**2",
        "implies(0 <= b**2, a**2",
    ),
    "Lagrange takes a subgradient": (
        "programs",
        "base/calculus.py",
        "*(differentiable, differentiable_constraints)",
        "differentiable_constraints",
    ),
    "a second derivative is wrong": (
        "programs",
        "base/calculus.py",
        "slope * (k - 1), k - 2",
        "slope * -1, k - 2",
    ),
}


def plant(file, line, corruption):
    unchanged = SourceFileLoader.get_code

    def get_code(loader, name):
        if not Path(loader.path).as_posix().endswith(f"theorems/proof/{file}"):
            return unchanged(loader, name)
        source = Path(loader.path).read_text("utf-8")
        assert source.count(line) == 1, f"{file} no longer has exactly one {line!r}"
        return compile(source.replace(line, corruption), loader.path, "exec")

    SourceFileLoader.get_code = get_code


def exposed_by(trial):
    import base_models
    import generated_steps

    if trial in ("worlds", "programs"):
        return next(getattr(base_models, f"false_facts_of_{trial}")(), None)
    return generated_steps.trial(getattr(generated_steps, trial), STEPS)[1]


if __name__ == "__main__":
    trial, *bug = BUGS[sys.argv[1]]
    plant(*bug)
    print(ascii(exposed_by(trial)))
