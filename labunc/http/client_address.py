"""The IP address of a request's client, behind any number of proxies."""

from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """Return the client's IP address, or None if there is no valid one.

    Each proxy appends its peer to X-Forwarded-For. Entries before those of our own proxies are the client's to forge.
    """
    peer = request.META.get("REMOTE_ADDR", "")
    forwarded_for = request.META.get("HTTP_X_FORWARDED_FOR", "").split(",")
    hops = [*forwarded_for, peer]
    if len(hops) > settings.PROXIES:
        address = _parse_address(hops[-1 - settings.PROXIES])
        if address:
            return address
    return _parse_address(peer)


def _parse_address(text: str) -> str | None:
    text = text.strip()
    if text.startswith("[") or text.count(":") == 1:  # some proxies add the port: [::1]:80 or 10.0.0.1:80
        end_of_address = "]" if "]" in text else ":"
        text = text.rpartition(end_of_address)[0].lstrip("[")
    without_zone = text.partition("%")[0]
    try:
        return str(ip_address(without_zone))
    except ValueError:
        return None
