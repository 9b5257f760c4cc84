"""`wbs design power`."""

from typing import Annotated, Any

import typer

from wbs.cli._options import Json
from wbs.cli._terminal import printable, show_json


def power(
    budget: Annotated[str, typer.Argument(metavar="BUDGET", help="A TOML file, or the example amon or ring.")],
    *,
    as_json: Json = False,
    as_toml: Annotated[bool, typer.Option("--toml", help="Print the budget itself, to start your own from.")] = False,
) -> None:
    """Work out mean current, the largest consumers and battery life."""
    from wbs._apps.power import find_budget, load_budget

    loaded = load_budget(path := find_budget(budget))
    if as_toml:
        typer.echo(path.read_bytes(), nl=False)
        return
    if as_json:
        show_json({"mean_ma": loaded.mean_ma, "hours": loaded.hours, "consumers": loaded.ranking()})
    else:
        typer.echo(_table(loaded.ranking(), loaded.mean_ma, loaded.hours))


def _table(consumers: list[dict[str, Any]], total: float, hours: float) -> str:
    width = max(len("Consumer"), *(len(row["name"]) for row in consumers))
    lines = [f"{'Consumer':<{width}}  {'Time on':>9}  {'Mean mA':>8}  {'Share':>5}"]
    lines += [
        f"{row['name']:<{width}}  {100 * row['duty']:>7.3g} %  {row['mean_ma']:>8.3g}  {100 * row['share']:>3.0f} %"
        for row in consumers
    ]
    days = f" ({hours / 24:,.1f} days)" if hours >= 24 else ""
    lines += ["", f"Mean current  {total:.3g} mA", f"Battery life  {hours:,.1f} h{days}"]
    return "\n".join(map(printable, lines))
