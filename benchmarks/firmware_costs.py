"""What each stage and device costs on an emulated Cortex-M4F: python -m benchmarks.firmware_costs."""

from dataclasses import astuple

from evaluation.emulated import devices, runner
from evaluation.emulated.build import KINDS
from evaluation.emulated.stages import CASES


def print_row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in cells), "|")


def print_head(*titles: str) -> None:
    print_row(*titles)
    print("|---" * len(titles) + "|")


def print_stages() -> None:
    print_head("Stage", "Flash", "State", "Stack", "Instructions", "For each")
    for name, case in CASES.items():
        job = case.job()
        (outcome,) = runner.run("m4f", [job])
        each = "input" if case.fill else f"sample at {case.simulated()[0]:g} Hz"
        spent = round(outcome.instructions / job.count)
        print_row(f"`{name}`", runner.flash(case.stage), outcome.state, outcome.stack, spent, each)


def print_devices() -> None:
    print_head("Device", "Flash", "RAM", "Stack", "Mean tick", "Longest tick", "Busiest second", "Busiest 30 s")
    for kind, streaming in [*((kind, True) for kind in KINDS), ("wrist", False)]:
        trace = devices.simulated(kind, streaming=streaming)
        name = f"{kind.title()}, {trace.rate_hz} Hz" + ("" if streaming else ", no raw samples sent")
        print_row(name, *astuple(devices.cost(trace, devices.replay("m4f", trace))))


def main() -> None:
    print_devices()
    print()
    print_stages()


if __name__ == "__main__":
    main()
