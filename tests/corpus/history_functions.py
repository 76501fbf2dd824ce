"""Compares each history function, and a table in local days, with pandas on real readings.

Usage: history_functions.py ROOMTWIN READINGS
"""

import io
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlencode

import pandas as pd
from serving import serve, wait_until

HOLD = pd.Timedelta("1h")
ZONE = "Europe/Brussels"


def real_series(readings):
    """A house with uneven gaps between its readings, and a lecture room with a reading every five minutes."""
    house = pd.read_csv(readings / "uci-appliances/testing.csv", index_col="date", parse_dates=True).tz_localize("UTC")
    room = pd.read_csv(readings / "robod/Room1-first4days.csv", index_col="timestamp")
    room.index = pd.to_datetime(room.index, utc=True)
    # The files have the energy of each interval. A meter adds that up, and this one starts again from zero each week.
    meter = house.Appliances.groupby(house.index.isocalendar().week).cumsum().astype(float)
    return {"101/temperature": house.T1, "102/co2": room.indoor_co2.dropna(), "103/energy": meter}


def expected(series, start, end, limit):
    inside = series[(series.index >= start) & (series.index < end)]
    times = series.index.to_series()
    until = pd.concat([times.shift(-1), times + HOLD], axis=1).min(axis=1)
    seconds = (until.clip(start, end) - times.clip(start, end)).dt.total_seconds()
    known = seconds.sum() or math.nan
    before = series[(series.index <= start) & (series.index >= start - HOLD)]
    steps = series.diff().where(lambda step: step >= 0, series)
    counted = steps[(times > start) & (times <= end) & (times.shift() >= start - HOLD)]
    return {
        "mean": inside.mean(),
        "minimum": inside.min(),
        "maximum": inside.max(),
        "count": len(inside),
        "timeWeightedMean": (series * seconds).sum() / known,
        "coverage": seconds.sum() / (end - start).total_seconds(),
        "timeAbove": seconds[series > limit].sum() * known / known,
        "timeBelow": seconds[series < limit].sum() * known / known,
        "valueAt": before.iloc[-1] if len(before) else math.nan,
        "consumption": counted.sum(min_count=1),
    }


def agrees(ours, theirs):
    return (math.isnan(ours) and math.isnan(theirs)) or math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=1e-9)


def functions(daemon, name, series):
    number = name.split("/")[0]
    first, last, limit = series.index[0], series.index[-1], round(series.median(), 2)
    borders = [(first + (last - first) * share).round("s") for share in (-0.1, 0, 0.013, 0.2, 0.21, 0.55, 0.9, 1.1)]
    for start, end in ((start, end) for start in borders for end in borders if start < end):
        period = f'"{start.isoformat()}", "{end.isoformat()}"'
        for function, theirs in expected(series, start, end, limit).items():
            if function == "consumption" and "energy" not in name:
                continue
            rest = {"valueAt": period.split(",")[0], "timeAbove": f"{limit}, {period}", "timeBelow": f"{limit}, {period}"}
            point = f'?p brick:isPointOf/rt:number "{number}" ; ref:hasTimeseriesId []'
            [[ours, _]] = daemon.rows(f"SELECT (rt:{function}(?p, {rest.get(function, period)}) AS ?x) ?p {{ {point} }}")
            yield f"{name} {function}({period}): {ours} against {theirs}", agrees(float(ours or "nan"), theirs)


def table(daemon, series):
    """The days include the one on which summer time starts."""
    query = 'SELECT ?point ("T1" AS ?column) { ?point brick:isPointOf/rt:number "101" ; ref:hasTimeseriesId [] }'
    request = {"query": query, "from": "2016-01-12", "to": "2016-05-01", "every": "1d", "time_zone": ZONE}
    ours = pd.read_csv(io.BytesIO(daemon.fetch(f"/api/v1/history/table?{urlencode(request)}")), index_col="time")
    ours.index = pd.to_datetime(ours.index, utc=True).tz_convert(ZONE)
    theirs = series.tz_convert(ZONE).resample("1D").mean()["2016-01-12":"2016-04-30"]
    yield "the table has pandas' days", list(ours.index) == list(theirs.index)
    yield "the table has pandas' means", all(map(agrees, ours.T1, theirs))


def main():
    binary, all_series = sys.argv[1], real_series(Path(sys.argv[2]))
    with tempfile.TemporaryDirectory() as models:
        subprocess.run([binary, "demo", "--write", f"{models}/office.ifc"], check=True)
        with serve(binary, Path(models), 'history.max_age = "never"') as daemon:
            for name, series in all_series.items():
                daemon.publish((name, {"value": value, "time": time.isoformat()}) for time, value in series.items())
            sent = sum(map(len, all_series.values()))
            wait_until("all readings are in", lambda: f"roomtwin_readings_total {sent}\n" in daemon.fetch("/metrics").decode())
            findings = [it for name, series in all_series.items() for it in functions(daemon, name, series)]
            findings += table(daemon, all_series["101/temperature"])
    failed = [finding for finding, passed in findings if not passed]
    print(f"{len(findings) - len(failed)} of {len(findings)} results agree with pandas, on {sent} readings", *failed[:9], sep="\n")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
