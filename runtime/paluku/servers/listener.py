"""Accepts connections up to the limit, and turns the rest away at once."""

from __future__ import annotations

import asyncio
import os
import socket
from collections.abc import Callable
from typing import cast

from paluku.errors import PalukuError

# Closing with input unread resets the connection, and the client may never see why.
LINGER_SECONDS = 1.0
# Left alone, the system buffers minutes of audio, and a client that plays it as it comes would
# seem to have stalled.
_SEND_BUFFER_BYTES = 2**16
_BACKLOG = 1024


async def listen(
    host: str,
    port: int,
    new_protocol: Callable[[], asyncio.BaseProtocol],
    max_connections: int,
    busy_reply: bytes,
) -> asyncio.Server:
    loop = asyncio.get_running_loop()
    admitted: list[asyncio.Transport] = []

    class Gate(asyncio.Protocol):
        """Hands the connection on; or stays, to discard what a refused client sends."""

        def connection_made(self, base: asyncio.BaseTransport) -> None:
            transport = cast(asyncio.Transport, base)
            admitted[:] = [other for other in admitted if not other.is_closing()]
            if len(admitted) >= max_connections:
                loop.call_later(LINGER_SECONDS, transport.abort)
                transport.write(busy_reply)
                return
            admitted.append(transport)
            connection = transport.get_extra_info("socket")
            connection.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER_BYTES)
            transport.set_write_buffer_limits(0)  # once drained, nothing can hold up a close
            protocol = new_protocol()
            transport.set_protocol(protocol)
            protocol.connection_made(transport)

    try:
        return await loop.create_server(Gate, host, port, backlog=_BACKLOG)
    except UnicodeError:
        cause = "not a host name"
    except OSError as error:
        # asyncio words a failed bind at length. Failed look-ups have numbers of their own.
        number = error.errno or 0
        cause = os.strerror(number) if number > 0 else error.strerror or str(error)
    raise PalukuError(f"cannot listen on {host} port {port}: {cause}")
