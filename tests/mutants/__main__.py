"""python -m tests.mutants [SEED]: the two counts, for the default seed or another."""

import sys
from dataclasses import replace

from . import MUTANTS, VARIANTS
from .verdicts import UNSHRUNK, counts

caught, passed = counts(replace(UNSHRUNK, seed=int(sys.argv[1])) if sys.argv[1:] else UNSHRUNK)
print(f"mutants caught: {caught} of {len(MUTANTS)}")
print(f"correct variants passed: {passed} of {len(VARIANTS)}")
sys.exit((caught, passed) != (len(MUTANTS), len(VARIANTS)))
