use std::path::Path;

use rusqlite::{Connection, params};

const STEPS_PER_BUCKET: i64 = 200;

/// Writes a history of format 1, in which each point `p<number>/count` has a reading for each second from `start`.
pub fn write_format_1(path: &Path, points: i64, (start, seconds): (i64, i64)) {
    let connection = Connection::open(path).unwrap();
    connection.execute_batch(include_str!("../../fixtures/history-1.sql")).unwrap();
    connection.execute_batch("BEGIN").unwrap();
    for point in 0..points {
        connection.execute("INSERT INTO series (point) VALUES (?)", [format!("p{point}/count")]).unwrap();
    }
    for first in (0..seconds).step_by(STEPS_PER_BUCKET as usize) {
        let bucket = first / STEPS_PER_BUCKET + 1;
        connection
            .execute("INSERT OR IGNORE INTO buckets VALUES (?, ?, 0)", [bucket, (start + first) * 1_000_000])
            .unwrap();
        connection
            .execute(
                "WITH RECURSIVE step(n) AS (SELECT ?2 UNION ALL SELECT n + 1 FROM step WHERE n + 1 < ?3)
                 INSERT INTO readings SELECT ?1, id, (?4 + n) * 1000000, n * 1.0 FROM series CROSS JOIN step",
                params![bucket, first, seconds.min(first + STEPS_PER_BUCKET), start],
            )
            .unwrap();
    }
    connection.execute_batch("COMMIT").unwrap();
}
