"""Saying no to a request, and reading one within a limit."""

import json
from typing import Any

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

MAX_JSON_BYTES = 1 << 18


class Refusal(Exception):
    """`param` names the field of the request that is at fault."""

    def __init__(self, status: int, code: str, message: str, param: str | None = None) -> None:
        super().__init__(message)
        self.status, self.code, self.param = status, code, param

    def response(self) -> Response:
        """In the shape of OpenAI's errors."""
        kind = {429: "rate_limit_error", 500: "server_error"}.get(self.status, "invalid_request_error")
        error = {"message": str(self), "type": kind, "param": self.param, "code": self.code}
        headers = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "1"}}.get(self.status)
        return Response(json.dumps({"error": error}), self.status, headers, "application/json")


async def read_body(request: Request, limit: int) -> bytes:
    too_large = Refusal(413, "request_too_large", f"A request may have at most {limit:,} bytes.")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    body = bytearray()
    try:
        async for piece in request.stream():
            body += piece
            if len(body) > limit:
                raise too_large
    except ClientDisconnect:
        raise Refusal(400, "incomplete_request", "The request was cut short.") from None
    return bytes(body)


async def read_object(request: Request) -> dict[str, Any]:
    try:
        fields = json.loads(await read_body(request, MAX_JSON_BYTES))
    except (ValueError, RecursionError):
        fields = None
    if not isinstance(fields, dict):
        raise Refusal(400, "invalid_json", "The request's body must be a JSON object, in UTF-8.")
    return fields
