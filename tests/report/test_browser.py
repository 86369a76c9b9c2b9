"""Opens a report in headless Chromium."""

import pytest

import varelim


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "order.html"
    # With this many rules, the claims are two folds deep.
    rules = "btp", "exists-snake", "de-snake", "triangle", "ae-btp"
    varelim.write_report(varelim.compare(*rules, variables=3, values=2), path)
    return path.as_uri()


@pytest.mark.parametrize(("width", "scripts"), [(1280, True), (390, False)])
def test_a_matrix_cell_leads_to_its_witness(browser, report, width, scripts):
    page = browser.new_page(viewport={"width": width, "height": 800}, java_script_enabled=scripts)
    messages, requests = [], []
    page.on("console", lambda message: messages.append(message.text))
    page.on("pageerror", lambda error: messages.append(str(error)))
    page.on("request", lambda request: requests.append(request.url))
    page.goto(report)

    claim = page.locator(".claim", has_text="exists-snake applies somewhere that btp does not")
    picture = claim.locator(".witness svg")
    assert not picture.is_visible()
    page.get_by_label("exists-snake against btp").click()
    picture.wait_for(state="visible")
    assert claim.locator(":target").count() == 1
    for part in (claim.locator(".statement"), picture):
        assert 0 <= part.bounding_box()["y"] < 800

    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert messages == []
    assert requests == [report]
    page.close()
