"""`shopbound app`."""

from importlib.util import find_spec

from shopbound.core.errors import InputError


def app(*, port: int = 0, no_browser: bool = False) -> int:
    """Open the planner's page in a browser, on this computer only.

    Args:
        port: The port to listen on (any free one by default).
        no_browser: Only print the page's address.
    """
    if not (find_spec("starlette") and find_spec("uvicorn")):
        raise InputError('The page needs the extra "app". In shopbound\'s folder, run: pip install ".[app]"')
    if not 0 <= port <= 65535:
        raise InputError(f"--port: should be from 0 to 65535, not {port}.")

    from shopbound.app.server import serve

    serve(port, opens_browser=not no_browser)
    return 0
