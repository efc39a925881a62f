"""Listens on loopback until Ctrl-C, in a temporary folder that then goes."""

import secrets
import socket
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import chdir, contextmanager
from pathlib import Path

import uvicorn

from shopbound.app.desk import Desk
from shopbound.app.guard import HOST, Guard
from shopbound.app.routes import routes_for
from shopbound.core import interrupts
from shopbound.core.errors import InputError
from shopbound.core.threads import Worker

_GRACE_SECONDS = 2  # for a download that is under way
_POLL_SECONDS = 0.5  # on Windows, an endless wait does not hear Ctrl-C


def serve(port: int, opens_browser: bool) -> None:
    with _listener(port) as listener, _temporary_folder() as folder:
        port, token, desk = listener.getsockname()[1], secrets.token_urlsafe(24), Desk(folder)
        config = uvicorn.Config(
            Guard(routes_for(desk, token), port, token),
            log_level="error",  # an access log would hold the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=_GRACE_SECONDS,
        )
        server = uvicorn.Server(config)
        worker = Worker(lambda: server.run([listener]))  # in this thread, it would take over the signals
        try:
            address = f"http://{HOST}:{port}/{token}/"
            print(address, flush=True)
            print("The page is at this address. Leave this window open; Ctrl-C ends it.", file=sys.stderr)
            if opens_browser:  # a browser in the terminal would hold this thread
                threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
            while not worker.done.wait(_POLL_SECONDS):
                pass
            worker.finish()
        finally:
            interrupts.ignore()  # a second Ctrl-C must not leave the files behind
            desk.stop()
            server.should_exit = True
            worker.done.wait(2 * _GRACE_SECONDS)


def _listener(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(f"--port: {port} cannot be used ({error.strerror}). Leave it out.") from None


@contextmanager
def _temporary_folder() -> Iterator[Path]:
    """The uploads' folder is the working one, so that messages and settings name files as the user does."""
    with tempfile.TemporaryDirectory(prefix="shopbound-", ignore_cleanup_errors=True) as root:
        usual, tempfile.tempdir = tempfile.tempdir, root  # libraries' scratch files go with it
        try:
            (folder := Path(root, "tables")).mkdir()
            with chdir(folder):
                yield folder
        finally:
            tempfile.tempdir = usual
