"""Whatever the kernel accepts, and whatever it trusts, is true in exact rational models."""

import os
import subprocess
import sys
from pathlib import Path

import planted_bugs
import pytest
from base_models import false_facts_of_programs, false_facts_of_worlds
from generated_steps import KINDS, trial

import theorems

SIZES = [40, pytest.param(planted_bugs.STEPS, marks=pytest.mark.slow)]


@pytest.mark.parametrize("count", SIZES)
@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_every_accepted_step_is_true(kind, count):
    accepted, false = trial(kind, count)
    assert false is None
    assert 0 < len(accepted) < count


@pytest.mark.slow
@pytest.mark.parametrize("false_facts", [false_facts_of_worlds, false_facts_of_programs])
def test_every_base_fact_and_schema_is_true(false_facts):
    assert list(false_facts()) == []


@pytest.mark.slow
@pytest.mark.parametrize("bug", planted_bugs.BUGS)
def test_a_planted_bug_is_caught(bug):
    found = subprocess.run(
        [sys.executable, planted_bugs.__file__, bug],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONPATH": str(Path(theorems.__file__).parents[1])},
        check=False,
    )
    assert found.returncode == 0, found.stderr
    assert found.stdout.strip() != "None"
