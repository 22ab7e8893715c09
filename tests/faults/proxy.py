"""A relay that can lose one reply: the request takes effect, and its sender never learns so."""

import asyncio
from contextlib import suppress


class Proxy:
    def __init__(self, connect):
        self._connect = connect
        self._marker = None
        self._lost = asyncio.Event()
        self._relays = set()

    async def listen(self, stack):
        """Relay until `stack` closes, and return the port."""
        listener = await asyncio.start_server(self.relay, "127.0.0.1", 0)
        stack.callback(listener.close)
        return listener.sockets[0].getsockname()[1]

    async def lose_reply_to(self, marker):
        """Cut the next connection that sends `marker`, when its reply arrives."""
        self._lost.clear()
        self._marker = marker
        await self._lost.wait()

    async def relay(self, client_reader, client_writer):
        # The event loop holds a task only weakly once its client has gone.
        self._relays.add(task := asyncio.current_task())
        task.add_done_callback(self._relays.discard)
        doomed = False

        async def forward(server_writer):
            nonlocal doomed
            with suppress(OSError):
                while data := await client_reader.read(1 << 16):
                    if self._marker and self._marker in data:
                        doomed, self._marker = True, None
                    server_writer.write(data)
            server_writer.close()

        with suppress(OSError, asyncio.CancelledError):
            server_reader, server_writer = await self._connect()
            forwarding = asyncio.create_task(forward(server_writer))
            try:
                while (data := await server_reader.read(1 << 16)) and not doomed:
                    client_writer.write(data)
            finally:
                forwarding.cancel()
                server_writer.close()
        client_writer.close()
        if doomed:
            self._lost.set()
