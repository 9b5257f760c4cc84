"""All pages for the staff, and their static files."""

from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.exception_handlers import http_exception_handler
from fastapi.responses import FileResponse
from starlette.exceptions import HTTPException

from wbs.center._access._identity import wants_page
from wbs.center._pages import _board, _devices, _forms, _patient
from wbs.center._pages._common import render

_HERE = Path(__file__).parent
_STATIC = {file.name: file for file in (*(_HERE / "_static").iterdir(), _HERE.parents[1] / "report/_assets/report.css")}

router = APIRouter(include_in_schema=False)
for _part in (_board, _devices, _forms, _patient):
    router.include_router(_part.router)


@router.get("/static/{name}")
def static(name: str) -> FileResponse:
    """Open to anyone, since the sign-in page needs them."""
    if name not in _STATIC:
        raise HTTPException(404)
    return FileResponse(_STATIC[name])


async def refusal(request: Request, error: Exception) -> Response:
    """A page for a browser, and JSON for a program."""
    assert isinstance(error, HTTPException)
    if error.status_code < 400 or not wants_page(request):
        return await http_exception_handler(request, error)
    page = render(request, "refusal.html", cause=str(error.detail))
    page.status_code = error.status_code
    page.headers.update(error.headers or {})
    return page
