from playwright.sync_api import expect


def test_a_specification_is_written_and_a_result_judged_by_it(page):
    page.get_by_role("link", name="Compliance").click()
    page.get_by_role("link", name="Specifications").click()
    page.get_by_role("link", name="New specification").click()
    page.get_by_label("Code").fill("PETROL")
    page.get_by_label("Name").fill("Petrol")
    page.get_by_label("Decision rule").select_option("fuels")
    expect(page.get_by_role("img", name="The zones of the rule: Fuels, 0.59 R")).to_be_visible()
    page.get_by_label("Reproducibility limit R").fill("0,1")
    for label, text in {"Analyte": "Benzene", "Upper limit": "1,00", "Unit": "% v/v"}.items():
        page.get_by_label(label, exact=True).first.fill(text)
    page.get_by_role("button", name="Issue this version").click()
    expect(page.get_by_role("cell", name="at most 1.00 % v/v")).to_be_visible()

    page.goto("/results/new/")
    for label, text in {"Sample": "T-4", "Analyte": "benzene", "Result": "10,5", "Unit": "mL/L"}.items():
        page.get_by_label(label, exact=True).fill(text)
    page.get_by_label("Specification").select_option("PETROL")
    page.get_by_role("button", name="Judge and store").click()
    expect(page.locator("#answer")).to_contain_text("Conforms")
    expect(page.get_by_text("at most 1.059 % v/v")).to_be_visible()
    page.get_by_role("link", name="Sample and statement").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Statement of conformity (PDF)").click()
    assert download.value.path().read_bytes().startswith(b"%PDF")
