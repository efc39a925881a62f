"""What the browser may ask for. It names files and plans only by what the desk has listed."""

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

from pydantic import ValidationError, validate_call
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from shopbound.app.answers import Plan, fault
from shopbound.app.desk import Desk
from shopbound.app.display import html
from shopbound.app.forms import FORMS
from shopbound.app.uploads import plain_name
from shopbound.core.errors import InputError
from shopbound.core.files import LARGEST_FILE

_ACTIONS = (
    *("pick_problem", "load_example", "remove_file", "clear", "choose", "show_table"),
    *("start", "show_plan", "shift", "move"),
)
_LARGEST_ACTION = 100_000  # bytes; the longest is a list of column names


def routes_for(desk: Desk, token: str) -> Starlette:
    routes = [
        Route("/", _page),
        Route("/state", _state),
        Route("/files", _upload, methods=["POST"]),
        Route("/stop", _stop, methods=["POST"]),
        Route("/do/{action}", _act, methods=["POST"]),
        Route("/examples/{command}", _example),
        Route("/plans/{answer:int}/{plan:int}/pictures/{picture:int}", _picture),
        Route("/plans/{answer:int}/{plan:int}/{kind}", _download),
        Mount("/static", StaticFiles(directory=Path(__file__).with_name("static"))),
    ]
    app = Starlette(routes=[Mount(f"/{token}", routes=routes)])
    app.state.desk = desk
    app.state.actions = {name: validate_call(getattr(desk, name)) for name in _ACTIONS}
    return app


def _page(request: Request) -> Response:
    desk: Desk = request.app.state.desk
    with desk.lock:
        return HTMLResponse(html("page.html", desk))


def _state(request: Request, notice: str | None = None) -> Response:
    """The parts of the page that have changed since the revision that the tab has seen."""
    desk: Desk = request.app.state.desk
    with desk.lock:
        is_seen = request.query_params.get("seen") == str(desk.revision)
        parts = html("steps.html", desk) if not is_seen else html("progress.html", desk) if desk.solve else ""
        notice = notice and desk.form.reworded(notice)
        return JSONResponse(
            {"revision": desk.revision, "busy": bool(desk.solve), "html": parts, "notice": notice}
        )


def _change(request: Request, change: Callable[[], object]) -> Response:
    notice = None
    with request.app.state.desk.changing():
        try:
            change()
        except (ValidationError, LookupError, StopIteration):  # as from a tab that shows another problem
            notice = "That no longer fits the page, which has changed. Try it again."
        except Exception as error:
            notice = str(fault(error))
    return _state(request, notice)


async def _body(request: Request, most: int) -> bytes | None:
    """None if it is too long or cut short."""
    content = bytearray()
    if int(request.headers.get("content-length", 0)) > most:
        return None
    try:
        async for chunk in request.stream():
            content += chunk
            if len(content) > most:
                return None
    except ClientDisconnect:
        return None
    return bytes(content)


async def _upload(request: Request) -> Response:
    name, content = plain_name(request.query_params.get("name", "")), await _body(request, LARGEST_FILE)
    if content is None:
        notice = f"{name}: larger than the {LARGEST_FILE // 10**6} MB that can be read."
        return await run_in_threadpool(_state, request, notice)
    return await run_in_threadpool(_change, request, partial(request.app.state.desk.add_file, name, content))


async def _act(request: Request) -> Response:
    try:
        action = request.app.state.actions[request.path_params["action"]]
        change = partial(action, **json.loads(await _body(request, _LARGEST_ACTION) or ""))
    except (KeyError, TypeError, ValueError, RecursionError):
        raise HTTPException(400) from None
    return await run_in_threadpool(_change, request, change)


async def _stop(request: Request) -> Response:
    request.app.state.desk.stop()
    return Response(status_code=204)


def _example(request: Request) -> Response:
    name, make = _listed(FORMS, request.path_params["command"]).example
    return _attachment(name, make())


def _picture(request: Request) -> Response:
    plan = _plan(request)
    if request.path_params["picture"] > len(plan.shown.close_ups):
        raise HTTPException(404)
    return Response(plan.picture(request.path_params["picture"]), media_type="image/svg+xml")


def _download(request: Request) -> Response:
    plan, kind = _plan(request), request.path_params["kind"]
    name = plain_name(plan.answer.task.instance.name or plan.answer.form.command)
    if kind == "settings":
        return _attachment(f"{name}-settings.toml", plan.answer.settings)
    suffix = _listed({"workbook": ".xlsx", "page": ".html", "print": ".html"}, kind)
    try:
        content = plan.file(suffix)
    except InputError as error:
        raise HTTPException(422, str(error)) from None
    return HTMLResponse(content) if kind == "print" else _attachment(f"{name}-plan{suffix}", content)


def _plan(request: Request) -> Plan:
    answer = _listed(request.app.state.desk.answers, request.path_params["answer"])
    plan: Plan = _listed(answer.plans, request.path_params["plan"])
    if plan.result.solution is None:
        raise HTTPException(404)
    return plan


def _listed(things: Any, key: object) -> Any:
    try:
        return things[key]
    except LookupError:
        raise HTTPException(404) from None


def _attachment(name: str, content: bytes) -> Response:
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name)}"}
    return Response(content, media_type="application/octet-stream", headers=headers)
