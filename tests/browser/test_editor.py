from playwright.sync_api import expect

from tests.support.browser import add_account, add_component, input_row, new_budget, sign_in, wait_until_saved


def test_the_cadmium_standard_from_an_empty_installation(page):
    answer = page.locator("#answer")
    new_budget(page, "Cadmium stock", "c_Cd = m * P / V", "mg/L")
    expect(page.locator("#typeset mfrac")).to_be_visible()
    add_component(input_row(page, "m", "100,28", "mg"), "standard", {"u": "0.05", "Source": "Balance certificate"})
    add_component(input_row(page, "P", "0.9999"), "rectangular", {"± a": "0.0001"})
    flask = input_row(page, "V", "100", "mL")
    add_component(flask, "triangular", {"± a": "0.1", "Name": "Calibration of the flask"})
    add_component(flask, "standard", {"u": "0.02"})
    add_component(flask, "temperature", {"± K": "4", "Expansion, 1/K": "2.1e-4"})
    expect(page.locator("#table")).to_contain_text("0.0665")
    expect(answer).to_contain_text("(1002.7 ± 1.7) mg/L, k = 2")

    page.get_by_role("button", name="Check by Monte Carlo").click()
    expect(page.locator("#simulation")).to_contain_text("1,000,000 trials")
    conclusion = page.locator(".simulated .notice").first.inner_text()

    page.reload()
    expect(answer).to_contain_text("(1002.7 ± 1.7) mg/L")
    expect(page.get_by_label("Title")).to_have_value("Cadmium stock")
    expect(input_row(page, "m").get_by_label("Source")).to_have_value("Balance certificate")
    expect(page.locator("#fishbone")).to_contain_text("Calibration of the flask")
    expect(page.locator("#simulation")).to_contain_text(conclusion)
    expect(page.get_by_role("img", name="Histogram")).to_be_visible()
    expect(page.locator("#out-of-date")).to_be_hidden()
    page.get_by_role("link", name="Kragten table").click()
    expect(page.locator("#kragten-table")).to_contain_text("0.8348")

    input_row(page, "m", "50", "mg")
    expect(page.locator("#out-of-date")).to_be_visible()


def test_typing_goes_on_undisturbed_and_an_unfinished_draft_survives(page):
    new_budget(page, "Unfinished", "y = a")
    input_row(page, "a", "1.2.3", "grams")
    equations = page.get_by_label("Equations")
    equations.press("End")
    equations.press_sequentially(" * mass")
    expect(input_row(page, "mass")).to_be_visible()
    equations.press_sequentially("_2 +")
    wait_until_saved(page)
    expect(equations).to_be_focused()
    expect(page.locator(".equations .fault")).to_contain_text("ends too soon")
    equations.press_sequentially(" 1")
    expect(input_row(page, "mass_2")).to_be_visible()
    expect(input_row(page, "mass")).to_have_count(0)

    page.reload()
    expect(equations).to_have_value("y = a * mass_2 + 1")
    expect(input_row(page, "a").get_by_label("Value", exact=True)).to_have_value("1.2.3")
    expect(input_row(page, "a").locator(".fault")).to_contain_text(["is not a number", "is not a known unit"])


def test_every_origin_of_a_value_with_correlation_and_coverage(page):
    new_budget(page, "All kinds", "n = a / M\ny = n * c")
    input_row(page, "a").get_by_label("Taken from").select_option("readings")
    input_row(page, "a").get_by_role("textbox", name="Repeat readings").fill("9,52\n9,55\n9,83\n10,12\n10,33")
    input_row(page, "M").get_by_label("Taken from").select_option("formula")
    input_row(page, "M").get_by_label("Chemical formula").fill("NaCl")
    line = input_row(page, "c")
    line.get_by_label("Taken from").select_option("calibration")
    line.get_by_label("Amount, x").fill("1 2 3 4")
    line.get_by_label("Response, y").fill("2.1 3.9 6.1 7.9")
    line.get_by_label("Responses of the sample").fill("5")
    page.get_by_label("Coverage", exact=True).select_option("k")
    page.get_by_label("Coverage factor k").fill("3")
    page.get_by_role("heading", name="Correlations").click()
    page.get_by_role("button", name="Add a correlation").click()
    page.get_by_label("Between the symbols", exact=True).fill("a")
    page.get_by_label("Between the symbols, the second").fill("c")
    page.get_by_label("r", exact=True).fill("-0,5")
    expect(page.locator("#table")).to_contain_text("Without the correlations")
    expect(page.locator("#answer")).to_contain_text("(0.422 ± 0.032) mol/g, k = 3")


def test_two_editors_cannot_overwrite_each_other(page, new_page):
    address = page.url
    add_account(page, "analyst", "analyst")
    other = sign_in(new_page(), "analyst")
    for editor in (page, other):
        editor.goto(address)
    input_row(page, "m", "200", "mg")
    wait_until_saved(page)
    input_row(other, "m", "300", "mg")
    expect(other.locator("#conflict")).to_contain_text("admin changed this draft")
    other.get_by_role("button", name="Save mine as a copy").click()
    expect(other.get_by_label("Title")).to_have_value("Cadmium calibration standard (copy)")
    expect(other.locator("#answer")).to_contain_text("2999.7")
    page.reload()
    expect(page.locator("#answer")).to_contain_text("1999.8")


def test_an_expired_sign_in_loses_nothing(page):
    page.context.clear_cookies()
    input_row(page, "m", "200", "mg")
    expect(page.locator("#signed-out")).to_be_visible()
    sign_in(page.context.new_page(), "admin")
    wait_until_saved(page)
    expect(page.locator("#answer")).to_contain_text("1999.8")


def test_a_long_check_shows_progress_and_can_be_cancelled(page):
    page.get_by_text("Options", exact=True).click()
    page.get_by_label("Trials").fill("100000000")
    page.get_by_role("button", name="Check by Monte Carlo").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#simulation")).to_contain_text("cancelled")
