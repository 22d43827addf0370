"""Reading the API's answers about results."""


def only(response):
    assert response.status_code in (200, 201), response.json()
    [answer] = response.json()["results"]
    return answer


def codes(notices):
    return [notice["code"] for notice in notices]
