//! Stored readings, the outbox and InfluxDB.
