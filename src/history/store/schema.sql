-- Format 2 of history.db. Times are microseconds since 1970.
-- A value is REAL for a number, INTEGER for a boolean and TEXT for text.
-- The tables with IF NOT EXISTS are as in format 1. Until such a file is migrated it also has those of format1.rs.
-- Where a series has two values for one time, `recent` wins over `blocks`, and `blocks` over format 1.

-- A point has several series once an unbound point has joined it.
CREATE TABLE IF NOT EXISTS series (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    point TEXT NOT NULL,
    -- The last value, unless `recent` has a row of the point that is marked as the latest.
    last_time INTEGER,
    last_value ANY,
    last_time_source TEXT
) STRICT;
CREATE INDEX IF NOT EXISTS series_by_point ON series (point);

-- Readings that are not yet packed, in order of arrival. It has no index, so a commit writes only its last page.
CREATE TABLE recent (
    id INTEGER PRIMARY KEY,
    series INTEGER NOT NULL,
    time INTEGER NOT NULL,
    value ANY NOT NULL,
    -- The sum of 1: it became the last value; 2: it was stamped by a doubtful clock;
    -- and 4 times the source of its time (0 payload, 1 arrival, 2 wrong clock, 3 retained and of unknown age).
    flags INTEGER NOT NULL
) STRICT;

-- Packed readings, from `first` to `last`. Those of one series do not overlap. `../packed` describes the bytes.
CREATE TABLE blocks (
    id INTEGER PRIMARY KEY,
    series INTEGER NOT NULL,
    first INTEGER NOT NULL,
    last INTEGER NOT NULL,
    count INTEGER NOT NULL,
    -- The hourly summaries, or NULL where they are as quickly worked out from the readings.
    hours BLOB,
    body BLOB NOT NULL
) STRICT;
CREATE INDEX blocks_by_series ON blocks (series, last, first, count);
CREATE INDEX blocks_by_age ON blocks (last, first);

-- The hourly summaries of readings that were deleted.
CREATE TABLE summaries (
    id INTEGER PRIMARY KEY,
    series INTEGER NOT NULL,
    first INTEGER NOT NULL,
    last INTEGER NOT NULL,
    count INTEGER NOT NULL,
    body BLOB NOT NULL
) STRICT;
CREATE INDEX summaries_by_series ON summaries (series, last, first, count);
CREATE INDEX summaries_by_age ON summaries (last, first);

-- Facts about the file as a whole. `clock` is the JSON of clock.rs.
CREATE TABLE facts (name TEXT PRIMARY KEY, value ANY NOT NULL) STRICT, WITHOUT ROWID;
INSERT INTO facts VALUES ('summary_bytes', 0);
CREATE TRIGGER summary_added AFTER INSERT ON summaries BEGIN
    UPDATE facts SET value = value + length(new.body) WHERE name = 'summary_bytes';
END;
CREATE TRIGGER summary_deleted AFTER DELETE ON summaries BEGIN
    UPDATE facts SET value = value - length(old.body) WHERE name = 'summary_bytes';
END;

-- For each damaged file that was set aside, the span in which readings were lost. NULL is an end that is not known.
CREATE TABLE losses (file TEXT NOT NULL, first INTEGER, last INTEGER) STRICT;

-- The point table's discovered sensors and bindings, as JSON.
CREATE TABLE IF NOT EXISTS notes (key TEXT PRIMARY KEY, note TEXT NOT NULL) STRICT;

-- Line protocol that InfluxDB has not yet taken.
CREATE TABLE IF NOT EXISTS outbox (id INTEGER PRIMARY KEY, lines INTEGER NOT NULL, body BLOB NOT NULL) STRICT;
