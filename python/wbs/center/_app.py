"""The web application."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from anyio import Semaphore
from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.exception_handlers import http_exception_handler
from sqlalchemy import select
from sqlalchemy.exc import OperationalError
from starlette.exceptions import HTTPException

import wbs
from wbs.center._access._guard import Guard
from wbs.center._api import _fhir
from wbs.center._api import _routes as api
from wbs.center._config import Config
from wbs.center._ingest import _route as ingest
from wbs.center._pages import _routes as pages
from wbs.center._pages import _sign_in
from wbs.center._store._database import REQUESTS_AT_ONCE, Db, cause_of, open_database
from wbs.center._store._tables import Duty
from wbs.center._watch._threads import watching

_log = logging.getLogger("wbs.center")
_health = APIRouter()


@_health.get("/healthz")
def health(db: Db) -> dict[str, str]:
    """200 while the database answers, and 503 otherwise."""
    db.execute(select(Duty.name).limit(1))
    return {"status": "ok"}


def _as_outcome(request: Request, error: HTTPException) -> Response | None:
    """For a FHIR client, also where no route matches."""
    if not f"{request.url.path}/".startswith(f"{api.router.prefix}{_fhir.router.prefix}/"):
        return None
    outcome = _fhir.operation_outcome(error.status_code, error.detail)
    outcome.headers.update(error.headers or {})
    return outcome


async def _refusal(request: Request, error: Exception) -> Response:
    assert isinstance(error, HTTPException)
    return _as_outcome(request, error) or await pages.refusal(request, error)


async def _unavailable(request: Request, error: Exception) -> Response:
    assert isinstance(error, OperationalError)
    _log.warning("The database is unavailable: %s", cause_of(error))
    refusal = HTTPException(503, "the database is unavailable; try again", {"Retry-After": "2"})
    return _as_outcome(request, refusal) or await http_exception_handler(request, refusal)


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
    app.state.pace = ingest.Pace()
    app.state.turns = Semaphore(REQUESTS_AT_ONCE)
    app.add_exception_handler(OperationalError, _unavailable)
    app.add_exception_handler(HTTPException, _refusal)
    app.add_middleware(Guard)
    app.include_router(ingest.router)  # routes are tried in order, and this is the busiest
    app.include_router(_health)
    app.include_router(_sign_in.router)
    app.include_router(api.router)
    app.include_router(pages.router)
    return app
