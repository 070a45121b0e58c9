"""Who may ask. Any web page that the user opens can aim requests at their own computer."""

import hmac
import ipaddress
import re
from collections.abc import Collection
from dataclasses import dataclass

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from spssx.server._refusal import Refusal

_POLICY = (
    b"default-src 'self'; img-src data:; media-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = [
    (b"content-security-policy", _POLICY),
    (b"cross-origin-resource-policy", b"same-origin"),
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-store"),
]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@dataclass
class Guard:
    """`local_names` are further names of the loopback address; None if the server is not bound to that.

    `open_paths` need no token, so that a page can load and ask for it.
    """

    app: ASGIApp
    local_names: Collection[str] | None
    token: str | None
    open_paths: Collection[str]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        refusal = self._refusal(Headers(scope=scope), scope["path"])
        await (refusal.response() if refusal else self.app)(scope, receive, send_with_headers)

    def _refusal(self, headers: Headers, path: str) -> Refusal | None:
        host = headers.get("host", "").lower()
        name = re.sub(r":\d*$", "", host).strip("[]")
        if self.local_names is not None and not is_loopback(name) and name not in self.local_names:
            return Refusal(403, "foreign_host", "This server answers only as localhost; see --host.")
        if headers.get("origin", f"http://{host}").lower() not in (f"http://{host}", f"https://{host}"):
            return Refusal(403, "foreign_origin", "Pages from elsewhere may not use this server.")
        if self.token and path not in self.open_paths:
            scheme, _, given = headers.get("authorization", "").partition(" ")
            matches = hmac.compare_digest(given.strip().encode("latin-1"), self.token.encode())
            if scheme.lower() != "bearer" or not matches:
                return Refusal(401, "invalid_api_key", "Give this server's token as the API key.")
        return None
