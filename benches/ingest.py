"""Measures how fast readings are stored, many times over, since one run can be a fifth off.

Usage: python3 benches/ingest.py ROOMTWIN [--runs COUNT] [--backlog MILLIONS]
It needs mosquitto. With BASELINE naming another build of roomtwin, the two take turns, and each pair gives a ratio.
"""

import argparse
import os
import statistics
import tempfile
from pathlib import Path

from daemon import encode, sensors_in_office


def measure(binary: str, backlog_millions: int) -> dict[str, float]:
    """The backlog follows the bursts at once, so it also pays for the packing that they have put off."""
    with tempfile.TemporaryDirectory() as folder, sensors_in_office(os.path.abspath(binary), Path(folder)) as sensors:
        rates = sensors.bursts(1.0)
        if rounds := backlog_millions * 10**6 // len(sensors.bare):
            rates[f"JSON of 10, {backlog_millions} million more"] = sensors.rate(encode(sensors.joined) * rounds, rounds)
    return {name: rate.per_second for name, rate in rates.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("binary")
    parser.add_argument("--runs", type=int, default=9)
    parser.add_argument("--backlog", type=int, default=10)
    arguments, baseline = parser.parse_args(), os.environ.get("BASELINE")
    ours, theirs = [], []
    for run in range(arguments.runs):
        # Neither is always the first.
        if baseline and run % 2 == 0:
            theirs.append(measure(baseline, arguments.backlog))
        ours.append(measure(arguments.binary, arguments.backlog))
        if baseline and run % 2 == 1:
            theirs.append(measure(baseline, arguments.backlog))
    for name in ours[0]:
        line = f"{name}: a median of {statistics.median(rates[name] for rates in ours):,.0f} readings/s"
        if baseline:
            ratios = [own[name] / other[name] for own, other in zip(ours, theirs, strict=True)]
            line += f", {statistics.median(ratios):.2f} times the baseline's ({min(ratios):.2f} to {max(ratios):.2f})"
        print(line)


if __name__ == "__main__":
    main()
