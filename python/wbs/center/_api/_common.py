"""What the API's routes share: times, paging and errors."""

from collections.abc import Callable, Coroutine, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any, Generic, TypeVar

from fastapi import Depends, HTTPException, Query, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from fastapi.routing import APIRoute
from pydantic import BaseModel, BeforeValidator, Field
from sqlalchemy import Select, tuple_
from sqlalchemy.orm import InstrumentedAttribute, Session

from wbs._base.errors import InputError
from wbs.link import Decoder, Vitals

PAGE, LARGEST_PAGE = 100, 1000  # items
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MS = timedelta(milliseconds=1)
_LATEST = 253_402_300_799_999  # the end of the year 9999

_T = TypeVar("_T")


def as_datetime(ms: int) -> datetime:
    """Within the years that ISO 8601 can write, since a device's clock can be anything."""
    return _EPOCH + min(max(ms, 0), _LATEST) * _MS


def as_ms(moment: datetime) -> int:
    """The first whole millisecond from this moment on."""
    return -((_EPOCH - moment) // _MS)


def outside_calibration(wire: bytes) -> bool:
    """Whether a reading's cuffless pressure is extrapolated, which only its frame says."""
    return any(isinstance(frame.message, Vitals) and frame.message.outside for frame in Decoder().push(wire).frames)


Time = Annotated[datetime, BeforeValidator(lambda time: as_datetime(time) if isinstance(time, int) else time)]
PatientFilter = Annotated[int | None, Query(ge=0, lt=2**63, description="Only this patient's.")]


class Page(BaseModel, Generic[_T]):
    """A part of a list."""

    items: list[_T]
    next: str | None = Field(description="The path and query of the next page; null on the last.")


@dataclass
class _Paging:
    """By the last item's key, so that a late page costs no more than the first, and new rows shift nothing."""

    request: Request
    limit: Annotated[int, Query(ge=1, le=LARGEST_PAGE)] = PAGE
    after: Annotated[str, Query(description="Set by `next`.")] = ""

    def of(self, db: Session, query: Select[Any], *order: InstrumentedAttribute[int]) -> dict[str, Any]:
        """The fields of a `Page`. The columns of `order` are unique together."""
        if self.after:
            last = cursor_numbers(self.after, len(order))
            query = query.where(order[0] >= last[0], tuple_(*order) > last)
        rows: Sequence[Any] = db.scalars(query.order_by(*order).limit(self.limit + 1)).all()
        if len(rows) <= self.limit:
            return {"items": rows, "next": None}
        url = self.request.url.include_query_params(after="_".join(str(getattr(rows[-2], c.key)) for c in order))
        return {"items": rows[:-1], "next": f"{url.path}?{url.query}"}


Paging = Annotated[_Paging, Depends()]


def cursor_numbers(cursor: str, count: int) -> tuple[int, ...]:
    """The key that a link to a next page holds."""
    try:
        numbers = tuple(map(int, cursor.split("_")))
    except ValueError:
        numbers = ()
    if len(numbers) != count or any(abs(number) >= 2**63 for number in numbers):
        raise InputError("the position is not from a link to this list's next page")
    return numbers


class Problem(BaseModel):
    """Why a request was refused."""

    detail: str


class PlainErrors(APIRoute):
    """A route that answers any mistake with one line."""

    def refusal(self, status: int, cause: str) -> Response:
        """The answer to a mistake."""
        return JSONResponse({"detail": cause}, status)

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        """FastAPI's hook."""
        handler = super().get_route_handler()

        async def handle(request: Request) -> Response:
            try:
                return await handler(request)
            except HTTPException as error:
                response = self.refusal(error.status_code, error.detail)
                response.headers.update(error.headers or {})
                return response
            except RequestValidationError as error:
                fault = error.errors()[0]
                cause = f"{'.'.join(map(str, fault['loc']))[:80]}: {fault['msg']}"
            except InputError as error:
                cause = str(error)
            return self.refusal(422, cause.encode(errors="replace").decode())  # JSON can bring half a character

        return handle
