"""Who is at the other end of a request."""

from ipaddress import ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str | None:
    """Each proxy appends its peer to X-Forwarded-For. What stands before our own proxies' entries is hearsay."""
    peer = request.META.get("REMOTE_ADDR", "")
    hops = [*request.META.get("HTTP_X_FORWARDED_FOR", "").split(","), peer]
    claimed = hops[-1 - settings.PROXIES] if len(hops) > settings.PROXIES else peer
    return _address(claimed) or _address(peer)


def _address(text: str) -> str | None:
    text = text.strip()
    if text.startswith("[") or text.count(":") == 1:  # some proxies add the port
        text = text.rpartition("]" if "]" in text else ":")[0].lstrip("[")
    try:
        return str(ip_address(text.partition("%")[0]))
    except ValueError:
        return None
