"""All pages for the staff, and their static files."""

from pathlib import Path

from fastapi import APIRouter, HTTPException
from fastapi.responses import FileResponse

from wbs.center import _pages_board, _pages_devices, _pages_forms, _pages_patient

_HERE = Path(__file__).parent
_STATIC = {file.name: file for file in (*(_HERE / "_static").iterdir(), _HERE.parent / "report/_assets/report.css")}

router = APIRouter(include_in_schema=False)
for _part in (_pages_board, _pages_devices, _pages_forms, _pages_patient):
    router.include_router(_part.router)


@router.get("/static/{name}")
def static(name: str) -> FileResponse:
    """Open to anyone, since the sign-in page needs them."""
    if name not in _STATIC:
        raise HTTPException(404)
    return FileResponse(_STATIC[name])
