"""The web application."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from anyio import Semaphore
from fastapi import APIRouter, FastAPI, Request
from fastapi.responses import JSONResponse
from sqlalchemy import select
from sqlalchemy.exc import OperationalError
from starlette.exceptions import HTTPException

import wbs
from wbs.center import _access_pages, _api, _ingest, _pages
from wbs.center._access_guard import Guard
from wbs.center._config import Config
from wbs.center._database import REQUESTS_AT_ONCE, Db, cause_of, open_database
from wbs.center._tables import Duty
from wbs.center._watch_threads import watching

_log = logging.getLogger("wbs.center")
_health = APIRouter()


@_health.get("/healthz")
def health(db: Db) -> dict[str, str]:
    """200 while the database answers, and 503 otherwise."""
    db.execute(select(Duty.name).limit(1))
    return {"status": "ok"}


async def _unavailable(_request: Request, error: Exception) -> JSONResponse:
    assert isinstance(error, OperationalError)
    _log.warning("The database is unavailable: %s", cause_of(error))
    return JSONResponse({"detail": "the database is unavailable; try again"}, 503, {"Retry-After": "2"})


@asynccontextmanager
async def _lifespan(app: FastAPI) -> AsyncIterator[None]:
    try:
        with watching(app.state.engine, app.state.config):
            yield
    finally:
        app.state.engine.dispose()


def create_app(config: Config) -> FastAPI:
    """Opens the database. The application's `state` has the `config` and the `engine`."""
    app = FastAPI(
        title="wbs monitoring center", version=wbs.__version__, docs_url=None, redoc_url=None, lifespan=_lifespan
    )
    app.state.config = config
    app.state.engine = open_database(config)
    app.state.pace = _ingest.Pace()
    app.state.turns = Semaphore(REQUESTS_AT_ONCE)
    app.add_exception_handler(OperationalError, _unavailable)
    app.add_exception_handler(HTTPException, _pages.refusal)
    app.add_middleware(Guard)
    app.include_router(_ingest.router)  # routes are tried in order, and this is the busiest
    app.include_router(_health)
    app.include_router(_access_pages.router)
    app.include_router(_api.router)
    app.include_router(_pages.router)
    return app
