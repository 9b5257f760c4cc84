"""Print the accuracy figures: python -m evaluation.accuracy [TOPIC ...]."""

import sys

from evaluation.accuracy import measure, topics
from evaluation.datasets import MissingDataError


def main(chosen: list[str]) -> int:
    if not set(chosen) <= set(topics()):
        sys.exit(f"choose topics from: {', '.join(topics())}")
    complete = True
    for topic in chosen or topics():
        print(f"\n{topic}")
        try:
            for figure in measure(topic):
                print(f"  {figure.value:9.4g}  {figure.name}{'' if figure.holds else '  (worse than documented)'}")
                complete &= figure.holds
        except MissingDataError as error:
            print(f"  {error}", file=sys.stderr)
            complete = False
    return 0 if complete else 1


sys.exit(main(sys.argv[1:]))
