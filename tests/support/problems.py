"""Reading the API's refusals."""


def _errors(response, status):
    assert response.status_code == status, response.json()
    return response.json()["errors"]


def faults(response, status=400):
    """The message for each path."""
    return {error["path"]: error["message"] for error in _errors(response, status)}


def paths(response):
    return [error["path"] for error in _errors(response, 400)]
