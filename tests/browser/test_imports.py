from axe_playwright_python.base import AXE_SCRIPT
from playwright.sync_api import expect

EXPORT = "Sample;Element;Result\nA;Pb;{}\nA;Cd;0,21\nB;Pb;{}\nB;Cd;0,23\nC;Pb;{}\nC;Cd;0,22\n"


def upload(page, *results):
    content = EXPORT.format(*results).encode()
    page.get_by_label("Or choose a file").set_input_files(
        {"name": "run.csv", "mimeType": "text/csv", "buffer": content}
    )


def test_a_laboratory_answers_once_and_is_asked_before_anything_goes(page):
    page.goto("/studies/describe/")
    upload(page, "5,1", "5,3", "5,2")
    page.get_by_label("Only “Pb”").click()
    page.get_by_label("To remember these answers").fill("ICP, lead")
    page.get_by_role("button", name="Use this table").click()
    expect(page.locator("#conclusion")).to_contain_text("5.20")

    page.get_by_text("Paste or upload a table").click()
    upload(page, "5,5", "5,7", "5,6")
    expect(page.locator(".remembered")).to_contain_text("Read by the remembered layout “ICP, lead”")
    expect(page.locator(".losses")).to_contain_text("3 values (5.1; 5.3; 5.2)")
    page.get_by_role("button", name="Use this table").click()
    expect(page.get_by_text("Choose one of these first")).to_be_in_viewport()
    page.evaluate(AXE_SCRIPT)
    violations = page.evaluate("axe.run({runOnly: ['wcag2a', 'wcag2aa']})")["violations"]
    assert [violation["id"] for violation in violations] == []
    page.get_by_label("Add the table's rows").check()
    page.get_by_role("button", name="Use this table").click()
    expect(page.locator("#conclusion")).to_contain_text("5.40")

    page.get_by_role("link", name="Register").click()
    expect(page.get_by_role("heading", name="Methods")).to_be_visible()
    page.get_by_role("link", name="Table layouts").click()
    page.get_by_role("link", name="ICP, lead").click()
    page.get_by_role("link", name="Forget").click()
    page.get_by_role("button", name="Forget").click()
    page.goto("/studies/describe/")
    upload(page, "5,5", "5,7", "5,6")
    expect(page.get_by_label("Only “Pb”")).not_to_be_checked()
