"""Prints the table of docs/teeth.md. Run `python -m tests.figures`."""

import warnings

from tests.mutants import MUTANTS, VARIANTS
from tests.mutants.verdicts import counts
from tests.performance_estimation import WORST
from theorems.catalogue import claims
from theorems.evidence import PROFILES, sample
from theorems.implementation import Implementation


def rows():
    caught, passed = counts()
    yield "Mutants caught", f"{caught} of {len(MUTANTS)}", "", ""
    yield "Correct variants passed", f"{passed} of {len(VARIANTS)}", "", ""
    for claim in (claim for claim in claims().values() if claim.is_bound):
        sharpness = sample(claim, Implementation(), PROFILES["default"]).sharpness
        setting, worst = WORST.get(claim.id, ("", None))
        yield (
            f"Sharpness of `{claim.id}`",
            f"{sharpness:.3f}",
            f"{worst():.3f}" if worst else "",
            setting,
        )


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "Solution may be inaccurate")
    print("| Figure | The suite | PEPit | PEPit's setting |\n|---|---|---|---|")
    for row in rows():
        print(f"| {' | '.join(row)} |")
