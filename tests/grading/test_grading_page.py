"""The class's page, opened from disk in headless Chromium."""

import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.book.test_book_browser import OFFLINE
from theorems.grading.assignment import Assignment, Task
from theorems.grading.gradebook.overview import overview_of
from theorems.grading.gradebook.page import class_page
from theorems.grading.intake.student import Student
from theorems.grading.results import Report, TaskResult

HOSTILE = '"></pre></details><img src=x onerror=alert(1)><script>alert(2)</script>&amp;'
TASK = Task("project_box", "project_box")
ASSIGNMENT = Assignment(title=HOSTILE, tasks=(TASK,))


def scoring(name, score, *broken):
    task = TaskResult(TASK.name, score == 10, score, 10, "x" * 300, TASK.name, broken=list(broken))
    return Student(name), Report([task])


RESULTS = [
    *(scoring(f"Right {n}", 10) for n in range(2)),
    *(scoring(f"Wrong {n}", 3, HOSTILE) for n in range(4)),
    scoring("Nearly", 9.99),
    (Student(HOSTILE, HOSTILE), Report.of([TaskResult.unscored(TASK, HOSTILE)], output=HOSTILE)),
]


def test_a_fault_that_most_share_points_at_the_assignment():
    assert "4 of the 7 who attempted" in overview_of(RESULTS, ASSIGNMENT, []).notices[0]
    assert not overview_of(RESULTS[:4], ASSIGNMENT, []).notices


@pytest.mark.slow
def test_the_page(tmp_path):
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if program is None:
        pytest.skip("chromium is not on PATH")
    page = class_page(overview_of(RESULTS, ASSIGNMENT, [HOSTILE]), RESULTS, HOSTILE)
    (file := tmp_path / "class.html").write_text(page, "utf-8")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=OFFLINE)
        tab = browser.new_page(offline=True, viewport={"width": 380, "height": 700})
        events = []
        for kind in ("request", "dialog", "console", "pageerror"):
            tab.on(kind, lambda event: events.append(getattr(event, "url", event)))
        tab.goto(file.as_uri())

        assert tab.locator("h2").first.inner_text() == "Who needs your attention"
        assert tab.locator("img, script").count() == 0
        assert tab.title() == tab.locator("#attention a").inner_text() == HOSTILE
        counts = tab.locator("#spread td:nth-child(2)").all_inner_texts()
        assert "".join(counts) == "21000004000"
        assert tab.locator("#broken td").all_inner_texts() == ["4", "project_box", HOSTILE]
        feedback = tab.locator("pre").last
        assert not feedback.is_visible()
        tab.locator("#attention a").click()
        feedback.wait_for()
        assert HOSTILE in feedback.inner_text()
        tab.locator("summary").first.click()
        assert tab.evaluate("document.documentElement.scrollWidth") <= 380
        assert events == [file.as_uri()]
        browser.close()
