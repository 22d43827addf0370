from playwright.sync_api import expect

# An instrument's export in Finnish: two analytes in two units, and a footer.
EXPORT = (
    "Näyte;Määritys;Tulos;Yksikkö\n"
    "A1;Asetaatti;120;mg/l\nA1;Sitraatti;1,4;g/l\nA2;Asetaatti;124;mg/l\nA2;Sitraatti;1,5;g/l\n"
    "A3;Asetaatti;125;mg/l\nA3;Sitraatti;1,3;g/l\nLukumäärä;;6;\n"
)


def test_an_export_of_two_analytes_gives_a_calculation_for_each(page):
    page.goto("/studies/describe/")
    page.get_by_label("Paste from a spreadsheet").fill(EXPORT)
    page.get_by_role("button", name="Preview").click()
    page.get_by_label("Leave out row 8").click()
    expect(page.get_by_label("Summary rows")).to_have_value("skip")
    page.get_by_label("One calculation for each").click()
    expect(page.locator("#each")).to_contain_text("The mean of 3 results is 123")
    expect(page.locator("#each")).to_contain_text("The mean of 3 results is 1.4")

    page.get_by_role("button", name="Take only Sitraatti").click()
    expect(page.locator(".preview")).to_contain_text("3 rows were read")
    page.get_by_role("button", name="Use this table").click()
    expect(page.locator("#conclusion")).to_contain_text("The mean of 3 results is 1.4")
