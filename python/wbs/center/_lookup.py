"""Finding the record that an address names."""

from typing import Annotated, TypeVar

from fastapi import HTTPException, Path
from sqlalchemy.orm import Session

from wbs.center._store._tables import Base

Id = Annotated[int, Path(ge=0, lt=2**63)]

_Table = TypeVar("_Table", bound=Base)


def find(db: Session, table: type[_Table], number: int) -> _Table:
    """Or answer 404."""
    if (row := db.get(table, number)) is None:
        raise HTTPException(404, f"there is no {table.__name__.lower()} {number}")
    return row
