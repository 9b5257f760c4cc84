"""`wbs design power`."""

import json
from typing import Annotated, Any

import typer

from wbs.cli._terminal import printable

_FORMAT_VERSION = 1  # of the JSON


def power(
    budget: Annotated[str, typer.Argument(metavar="BUDGET", help="A TOML file, or the example amon or ring.")],
    *,
    as_json: Annotated[bool, typer.Option("--json", help="Print the results as JSON.")] = False,
    as_toml: Annotated[bool, typer.Option("--toml", help="Print the budget itself, to start your own from.")] = False,
) -> None:
    """Work out mean current, the largest consumers and battery life."""
    from wbs.sim._design._power import find_budget, load_budget

    loaded = load_budget(path := find_budget(budget))
    if as_toml:
        typer.echo(path.read_bytes(), nl=False)
        return
    total = loaded.mean_ma
    consumers = [
        {"name": name, "duty": part.share_on, "mean_ma": part.mean_ma, "share": part.mean_ma / total}
        for name, part in sorted(loaded.consumers.items(), key=lambda item: -item[1].mean_ma)
    ]
    result = {"format_version": _FORMAT_VERSION, "mean_ma": total, "hours": loaded.hours, "consumers": consumers}
    typer.echo(json.dumps(result, indent=2) if as_json else _table(consumers, total, loaded.hours))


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
