def test_a_page_tells_its_scripts_which_cookie_holds_the_token(pages, settings):
    settings.CSRF_COOKIE_NAME = "demo-csrf"
    page = pages("analyst").get("/budgets/")
    assert "demo-csrf" in page.cookies
    assert '<meta name="csrf-cookie" content="demo-csrf">' in page.text
