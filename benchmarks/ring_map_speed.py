"""The 100 by 100 maps of `wbs design ring`, each allowed 2 s on one thread: python -m benchmarks.ring_map_speed."""

from benchmarks.timing import best_seconds
from wbs._apps.ring._layout import Demands, Layout, lining_map, placement_map

ALLOWED = 2.0  # s


def main() -> None:
    demands = Demands(max_pressure=10, push=5, twist=2, pad=0)
    maps = best_seconds(
        {
            "angle by spacing": lambda: placement_map(Layout(), demands, 100),
            "stiffness by fit": lambda: lining_map(Layout(), demands, 100),
        },
        rounds=3,
    )
    for name, seconds in maps.items():
        print(f"{seconds:5.2f} s of {ALLOWED:g} allowed  100 by 100 map, {name}")


if __name__ == "__main__":
    main()
