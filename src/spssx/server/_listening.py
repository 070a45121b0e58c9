"""Opening ports, and serving on them until Ctrl-C."""

import asyncio
import errno
import gc
import logging
import os
import socket
import warnings
from contextlib import ExitStack

import uvicorn
from starlette.types import ASGIApp

from spssx._errors import InputError
from spssx.server._guard import Guard, is_loopback
from spssx.server._refusal import MAX_JSON_BYTES
from spssx.server._site import OPEN_PATHS
from spssx.server._speaker import Speaker


def open_port(host: str, port: int, flag: str) -> socket.socket:
    """Port 0 is any free one."""
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
        family, *_, address = min(found, key=lambda each: each[0] != socket.AF_INET)
        both = address[0] == "::" and socket.has_dualstack_ipv6()
        listener = socket.create_server(address, family=family, dualstack_ipv6=both)
    except (socket.gaierror, UnicodeError):
        raise InputError(f"'{host}' is not an address; give --host one such as 127.0.0.1.") from None
    except OSError as error:
        reason = os.strerror(error.errno or 0).lower()
        flag = "--host" if error.errno == errno.EADDRNOTAVAIL else flag
        raise InputError(f"cannot listen on {host}, port {port} ({reason}); choose another {flag}.") from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # connections inherit it
    return listener


def address_of(listener: socket.socket) -> str:
    host, port, *_ = listener.getsockname()
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def is_local(listener: socket.socket) -> bool:
    return is_loopback(listener.getsockname()[0])


def serve(
    app: ASGIApp,
    listener: socket.socket,
    host: str,
    token: str | None = None,
    wyoming: tuple[socket.socket, Speaker] | None = None,
) -> None:
    guarded = Guard(app, [host.lower()] if is_local(listener) else None, token, OPEN_PATHS)
    config = uvicorn.Config(
        guarded,
        lifespan="off",
        ws="none",
        log_config=None,
        log_level=logging.ERROR,
        access_log=False,
        proxy_headers=False,
        server_header=False,
    )
    asyncio.run(_serve(_Server(config), listener, wyoming))


class _Server(uvicorn.Server):
    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Hangs up on the clients, where uvicorn would wait until each had heard its text out."""
        for connection in list(self.server_state.connections):
            connection.transport.abort()
        await super().shutdown(sockets)


async def _serve(
    server: _Server, listener: socket.socket, wyoming: tuple[socket.socket, Speaker] | None
) -> None:
    with ExitStack() as stack:
        if wyoming:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of its audioop
                from spssx.server._wyoming import Conversation

            port, speaker = wyoming
            second = await asyncio.start_server(
                lambda *ends: Conversation(speaker, *ends).hold(), sock=port, limit=MAX_JSON_BYTES
            )
            stack.callback(second.close)
        gc.freeze()  # so that collecting after each text need not look at the libraries
        stack.callback(gc.unfreeze)
        await server.serve([listener])
