-- Format 1 of history.db. Times are microseconds since 1970.
-- A value is REAL for a number, INTEGER for a boolean and TEXT for text.

-- A point has several series once an unbound point has joined it.
CREATE TABLE series (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    point TEXT NOT NULL,
    -- The last value, which may lag behind the readings of the buckets that are marked unsaved.
    last_time INTEGER,
    last_value ANY,
    last_time_source TEXT
) STRICT;
CREATE INDEX series_by_point ON series (point);

-- Buckets divide all of time: each runs from its start to the next start, and is split when it has grown large.
-- So new rows land close together, a series is read with one seek a bucket, and a reading has one possible key.
CREATE TABLE buckets (
    id INTEGER PRIMARY KEY,
    start INTEGER NOT NULL UNIQUE,
    unsaved INTEGER NOT NULL DEFAULT 0
) STRICT;
INSERT INTO buckets (start) VALUES (-9223372036854775808);

CREATE TABLE readings (
    bucket INTEGER NOT NULL,
    series INTEGER NOT NULL,
    time INTEGER NOT NULL,
    value ANY NOT NULL,
    PRIMARY KEY (bucket, series, time)
) STRICT, WITHOUT ROWID;

-- The point table's discovered sensors and bindings, as JSON.
CREATE TABLE notes (key TEXT PRIMARY KEY, note TEXT NOT NULL) STRICT;

-- Line protocol that InfluxDB has not yet taken.
CREATE TABLE outbox (id INTEGER PRIMARY KEY, lines INTEGER NOT NULL, body BLOB NOT NULL) STRICT;
