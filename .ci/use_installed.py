"""Uses the `labunc` that is installed beside this Python as a new user would, from an empty current folder."""

import json
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode, urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

LABUNC = Path(sys.executable).with_name("labunc")
PASSWORD = "only for this check"
ENVIRONMENT = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ} | {
    "LABUNC_DATA_DIR": str(Path("data").resolve()),
    # Text opened without an encoding would be read differently on Windows.
    "PYTHONWARNDEFAULTENCODING": "1",
    "PYTHONWARNINGS": "default::EncodingWarning",
}
OWN_ENCODING_WARNING = re.compile(r"site-packages/(labunc|budgets|compliance|proficiency)/\S+: EncodingWarning")
ERRORS = Path("errors.log")


def run(*arguments: str, given: str = "") -> str:
    with ERRORS.open("ab") as errors:
        command = [LABUNC, *arguments]
        return subprocess.check_output(command, input=given, stderr=errors, env=ENVIRONMENT, encoding="utf-8")


class Browser:
    def __init__(self, link: str) -> None:
        self.opener, self.url = build_opener(ProxyHandler({}), HTTPCookieProcessor()), link

    def fetch(self, path: str, form: dict[str, str] | None = None) -> bytes:
        with self.opener.open(urljoin(self.url, path), form and urlencode(form).encode(), timeout=120) as response:
            self.url = response.url
            return bytes(response.read())

    def page(self, path: str, form: dict[str, str] | None = None) -> str:
        """With every static file that it names."""
        html, url = self.fetch(path, form).decode(), self.url
        for file in found(r'"(/static/[^"]+)"', html):
            assert self.fetch(file), file
        self.url = url
        return html


def found(pattern: str, text: str) -> list[str]:
    matches = re.findall(pattern, text)
    assert matches, f"{pattern} is not in:\n{text[:3000]}"
    return matches


@contextmanager
def served(command: str) -> Iterator[Browser]:
    """A browser at the link that the command prints."""
    arguments = [LABUNC, command, "--port", "0"]
    with (
        ERRORS.open("ab") as errors,
        subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=errors, env=ENVIRONMENT, encoding="utf-8") as server,
    ):
        try:
            yield Browser(next(line.split()[-1] for line in server.stdout or () if "link: http" in line))
        finally:
            server.terminate()


def check_calc() -> None:
    values = json.dumps({"values": [1, 2, 6]})
    assert json.loads(run("calc", "describe", "-", "--json", given=values))["mean"] == 3
    found("Mean", run("calc", "describe", "--table", "-", given="value\n1\n2\n6\n"))


def check_selfcheck() -> None:
    run("selfcheck", "--pdf", "selfcheck.pdf")
    assert Path("selfcheck.pdf").read_bytes().startswith(b"%PDF")


def check_serve() -> None:
    with served("serve") as browser:
        token = found(r'name="csrfmiddlewaretoken" value="(\w+)"', browser.page(""))[0]
        form = {"csrfmiddlewaretoken": token, "username": "admin", "password1": PASSWORD, "password2": PASSWORD}
        found("1002.7 ± 1.7", browser.page("", form))
        assert browser.fetch("/api/v1/budgets/1/report.pdf").startswith(b"%PDF")
        assert browser.fetch("/api/v1/budgets/1/workbook.xlsx").startswith(b"PK")
        found("Karl Fischer", browser.page("/budgets/examples/"))
        browser.page("/api/docs/")


def check_demo() -> None:
    with served("demo") as browser:
        found("Cadmium working standard", browser.page(""))
        found("Does not conform", browser.page("/results/"))
        assert browser.fetch("/api/v1/rounds/1/report.pdf").startswith(b"%PDF")


if __name__ == "__main__":
    try:
        for check in (check_calc, check_selfcheck, check_serve, check_demo):
            check()
            print(f"The installed package passes {check.__name__}.")
    except BaseException:
        print(ERRORS.read_text(encoding="utf-8")[-5000:], file=sys.stderr)
        raise
    lines = ERRORS.read_text(encoding="utf-8").splitlines()
    sys.exit("\n".join(filter(OWN_ENCODING_WARNING.search, lines)) or 0)
