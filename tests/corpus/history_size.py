"""Sends real readings as a backlog, and checks the size of the state folder and that all reads back exactly.

Usage: PYTHONPATH=benches python3 tests/corpus/history_size.py ROOMTWIN READINGS
"""

import contextlib
import csv
import random
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path

from daemon import daemon, encode, mosquitto, publish, wait_for

QUIET_SECONDS = 60
# The columns of the UCI set that are no measurements: two random numbers, and the time in other words.
NOT_READINGS = {"rv1", "rv2", "NSM", "WeekStatus", "Day_of_week"}


def real_readings(folder):
    readings = []
    for number, path in enumerate(sorted(folder.glob("*/*.csv"))):
        titles, *rows = csv.reader(path.read_text().splitlines())
        for row in rows:
            moment = datetime.fromisoformat(row[0].replace(" +", "+"))
            moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
            for column, (title, cell) in enumerate(zip(titles[1:], row[1:], strict=True)):
                if cell.strip() and title not in NOT_READINGS:
                    readings.append((f"room{number}/q{column}", moment, round(float(cell), 2) + 0.0))
    return readings


def as_they_arrive(readings):
    """Each comes up to a second late, and is stamped to the microsecond."""
    chance = random.Random(1)
    return [(point, moment + timedelta(microseconds=chance.randrange(10**6)), value) for point, moment, value in readings]


def state_bytes(folder):
    return sum(file.stat().st_size for file in (folder / "state").iterdir() if file.is_file())


def fill(binary, folder, port, readings):
    (folder / "roomtwin.toml").write_text("[history]\nmax_age = 'never'\n[sensors]\nforget_after = 'never'")
    with daemon(binary, folder, port) as twin:
        payload = '{{"value": {}, "time": "{}"}}'.format
        publish(port, encode((f"roomtwin/sensors/{it[0]}", payload(it[2], it[1].isoformat())) for it in readings))
        wait_for(lambda: twin.metric("history_stored_total") == len(readings), "the readings")
    assert not (folder / "state/history.db-wal").exists(), "the stop left a log behind"


def exported(binary, folder):
    text = subprocess.run([binary, "history", "export"], cwd=folder, check=True, capture_output=True, text=True).stdout
    return [(point, datetime.fromisoformat(moment), float(value)) for moment, point, value in csv.reader(text.split()[1:])]


def main():
    binary, regular = sys.argv[1], real_readings(Path(sys.argv[2]))
    assert len(regular) > 200_000
    cases = [("regular times", regular, 3.0), ("arrival times", as_they_arrive(regular), 4.5)]
    with contextlib.ExitStack() as stack:
        folders = [Path(stack.enter_context(tempfile.TemporaryDirectory())) for _ in cases]
        for folder, (_, readings, _) in zip(folders, cases, strict=True):
            port = stack.enter_context(mosquitto(folder))
            fill(binary, folder, port, readings)
            stack.enter_context(daemon(binary, folder, port))
        time.sleep(QUIET_SECONDS)
        for folder, (name, readings, most) in zip(folders, cases, strict=True):
            each = state_bytes(folder) / len(readings)
            print(f"{len(readings):,} readings with {name}: {each:.2f} bytes each (target {most})")
            assert sorted(exported(binary, folder)) == sorted(readings), "they do not read back exactly"
            assert each <= most


main()
