"""The verdicts of single steps."""

import pytest

from theorems.catalogue import claims, resolve
from theorems.written import Refusal, check, citable, own_proof, template, why_not_covered

VANILLA = (
    r"$$2\gamma g_t^T (x_t - x^*) \le \gamma^2 \|g_t\|^2 + \|x_t - x^*\|^2"
    r" - \|x_{t+1} - x^*\|^2 - \|y_{t+1} - x_{t+1}\|^2$$"
)
PYTHAGORAS = r"$$\|x_{t+1} - x^*\|^2 + \|y_{t+1} - x_{t+1}\|^2 \le \|y_{t+1} - x^*\|^2$$"
TWO_FACTS = (
    r"$$f(x_t) - f^* \le \frac{\gamma}{2} \|g_t\|^2"
    r" + \frac{\|x_t - x^*\|^2 - \|x_{t+1} - x^*\|^2}{2\gamma}$$"
)


def marked(text, claim, **options):
    return check(text, claims()[claim], **options)


def verdicts(text, claim, **options):
    return [step.verdict for step in marked(text, claim, **options).steps]


def test_the_goal_needs_a_line_of_work_whatever_is_named():
    assert not marked("By Fact 4.1(ii), " + VANILLA, "vanilla_bound").proved
    report = marked(PYTHAGORAS + "\n" + VANILLA, "vanilla_bound")
    assert report.proved
    assert [step.because for step in report.steps] == ["by Fact 4.1(ii)", "by line 1"]


def test_work_that_stops_short_of_the_goal_is_incomplete():
    assert marked(PYTHAGORAS, "vanilla_bound").verdict == "incomplete"


@pytest.mark.parametrize(
    ("prose", "verdict"),
    [
        ("Clearly", "unproved"),
        ("By convexity and the vanilla bound,", "follows"),
        ("Wegen der Konvexität und der Projektion gilt", "follows"),
        ("由凸性和 Fact 4.1", "follows"),
    ],
)
def test_two_facts_in_one_step_must_be_named(prose, verdict):
    assert verdicts(f"{prose} {TWO_FACTS}", "theorem_4_2") == [verdict]


def test_only_the_listed_results_may_be_cited():
    assert not marked(PYTHAGORAS + VANILLA, "vanilla_bound", cite=[]).proved
    with pytest.raises(Refusal, match="cannot cite theorem_4_2"):
        marked(VANILLA, "vanilla_bound", cite=["theorem_4_2"])


def test_later_claims_and_those_with_other_hypotheses_are_not_citable():
    ids = {claim.id for claim in citable(claims()["lemma_4_3"])}
    assert "fact_4_1_i" in ids
    assert not ids & {"lemma_4_3", "exercise_32", "theorem_4_2"}


def test_a_later_mistake_is_traced_to_the_first():
    text = "$$f(x_t) \\le f^* - B$$\n$$2 f(x_t) \\le 2 f^* - B$$\n$$\\|g_t\\|^2 \\le -1$$"
    assert [step.because for step in marked(text, "theorem_4_2").steps] == [
        "this is the first mistake",
        "it inherits the mistake on line 1",
        "a further mistake",
    ]


def test_the_sides_of_a_counterexample_are_those_of_the_text():
    example = (
        marked(r"$$-1 \ge \|y - w\|^2$$", "projection_is_nonexpansive").steps[0].counterexample
    )
    assert example.left == "−1"


@pytest.mark.parametrize(
    ("text", "claim"),
    [
        (r"If $\Pi(y) = y$, then $\|y - \Pi(y)\|^2 \le 0$.", "fact_4_1_ii"),
        (r"$\Pi(y) = y$ 이면 $\|y - \Pi(y)\|^2 \le 0$ 이다.", "fact_4_1_ii"),
        (r"Let $p$ be the projection. $$\|y - p\|^2 \le \|y - z\|^2$$", "fact_4_1_ii"),
        (
            r"$(x - \Pi(y))^T (y - \Pi(y)) \le 0$ for all $x \in X$; $\Pi(x)$",
            "projection_is_nonexpansive",
        ),
        (r"We do not have $x_{t+1} = x_t - \gamma g_t$.", "vanilla_bound"),
        (r"$$f(x_{t+1}) \le f(x_t)$$", "lemma_4_3"),
        (r"$$\|\nabla f(x) - \nabla f(y)\| \le L \|x - y\|$$", "lemma_4_3"),
        (r"With $R = \|x_0 - x^*\|$.", "theorem_4_2"),
    ],
)
@pytest.mark.slow
def test_what_an_author_could_rightly_mean_is_not_accused(text, claim):
    found = verdicts(text, claim)
    assert found
    assert "false" not in found


def test_a_step_that_may_be_false_keeps_a_proof_from_its_points(monkeypatch):
    monkeypatch.setattr("theorems.written.doubts.counterexample_of", lambda *_: None)
    report = marked(PYTHAGORAS + VANILLA + r"$$\|g_t\|^2 \le -1$$", "vanilla_bound")
    assert report.verdict == "incomplete"
    assert "may be false" in report.summary


def test_a_step_that_takes_too_long_is_unproved(monkeypatch):
    monkeypatch.setattr("theorems.written.limits.STEP_SECONDS", -1)
    (step,) = marked(PYTHAGORAS, "vanilla_bound").steps
    assert (step.verdict, step.because) == ("unproved", "time ran out. Split the step")


def test_other_claims_are_refused():
    assert not why_not_covered(claims()["anytime_regret"])
    with pytest.raises(Refusal, match="coordinates or matrices"):
        marked("$1 = 1$", "barrier_gap")


def test_the_template_is_empty_until_it_is_filled_in():
    sheet = template(claims()["vanilla_bound"], cite=["fact_4_1_ii"])
    assert "Fact 4.1(ii)" in sheet
    assert "Fact 4.1(i):" not in sheet
    assert marked(sheet, "vanilla_bound").steps == ()
    filled = sheet.replace(r"\end{proof}", PYTHAGORAS + VANILLA + r"\end{proof}")
    assert marked(filled, "vanilla_bound").proved


def test_a_users_copy_of_a_claim_cannot_cite_the_original(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from theorems.claim import claim\n"
        "from theorems.claims.smooth import lemma_4_3\n\n"
        '@claim("Mine", given=lemma_4_3.given)\n'
        "def mine():\n    return lemma_4_3.function()\n"
    )
    mine = resolve(f"{tmp_path / 'mine.py'}:mine")
    assert "lemma_4_3" not in {claim.id for claim in citable(mine)}
    assert check(own_proof(claims()["lemma_4_3"]), mine).proved
