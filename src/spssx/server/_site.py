"""A page and its routes, as an application."""

from collections.abc import Sequence
from pathlib import Path

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Route

from spssx._errors import InputError
from spssx.server._refusal import Refusal

_PAGES = Path(__file__).with_name("_pages")
# Windows's registry, which `mimetypes` reads, often has the wrong type for scripts.
_TYPES = {".css": "text/css", ".js": "text/javascript"}
_FILES = {f"/{file.name}": file for file in _PAGES.iterdir() if file.suffix in _TYPES}
OPEN_PATHS = ("/", *_FILES)


def site(page: str, routes: Sequence[Route]) -> Starlette:
    html, form = ((_PAGES / name).read_text(encoding="utf-8") for name in (page, "speak-form.html"))
    fixed = [_fixed(path, file.read_bytes(), _TYPES[file.suffix]) for path, file in _FILES.items()]
    fixed.append(_fixed("/", html.replace("<!-- speak-form.html -->", form).encode(), "text/html"))
    handlers = dict.fromkeys((Refusal, InputError, HTTPException, Exception), _refuse)
    return Starlette(routes=[*fixed, *routes], exception_handlers=handlers)


def _fixed(path: str, content: bytes, media_type: str) -> Route:
    async def get(_: Request) -> Response:
        return Response(content, media_type=media_type)

    return Route(path, get)


async def _refuse(request: Request, error: Exception) -> Response:
    if isinstance(error, Refusal):
        return error.response()
    if isinstance(error, InputError):
        return Refusal(400, "invalid_value", str(error)).response()
    if isinstance(error, HTTPException):
        reason = (
            f"{error.detail}: {request.method} {request.url.path[:80]}. Speech is at POST /v1/audio/speech."
        )
        return Refusal(error.status_code, "unknown_url", reason).response()
    return Refusal(500, "server_error", "The server failed; its terminal says why.").response()
