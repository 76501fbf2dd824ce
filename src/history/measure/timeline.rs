//! A point's readings in order of time, with summaries where the readings were deleted. Times are microseconds.

use std::ops::ControlFlow;

use roomtwin_core::statistic::Statistic;

use super::tally::Tally;
use crate::error::Result;
use crate::packed::{HOUR, Summary};
use crate::store::{Piece, Readers, Wanted, scan, summaries_in};

/// How far back the last reading is sought, in turn, so that the usual search reads one block.
const LOOK_BACKS: [i64; 3] = [HOUR, 32 * 24 * HOUR, i64::MAX];

/// One value for each period between two borders. A reading holds for `hold` at most, and not past `now`.
pub fn measure(
    readers: &Readers,
    point: &str,
    statistic: Statistic,
    borders: &[i64],
    hold: i64,
    now: i64,
) -> Result<Vec<Option<f64>>> {
    use Statistic::*;
    let &[start, ref inner @ .., end] = borders else { return Ok(Vec::new()) };
    let (is_over_time, takes_summaries) = match statistic {
        Mean | Minimum | Maximum | Sum | Count | First | Last => (false, true),
        // A summary does not show the gaps within its hour.
        TimeWeightedMean | Coverage => (true, hold >= HOUR),
        TimeAbove(_) | TimeBelow(_) | Consumption => (true, false),
    };
    let mut tally = Tally::new(statistic, borders, hold);
    if is_over_time && let Some(before) = last_until(readers, point, start - 1, hold)? {
        let before = as_summary(&before);
        // One that reaches into the first period comes again below.
        if before.last_time < start {
            tally.add(&before);
        }
    }
    let takes_summaries = takes_summaries && inner.iter().all(|border| border % HOUR == 0);
    // A meter's reading at the very end closes the last period.
    let last = if statistic == Consumption { end } else { end - 1 };
    walk(readers, point, (start, last), takes_summaries, &mut |piece| tally.add(&as_summary(&piece)))?;
    Ok(tally.finish(now))
}

/// The last reading or summary that begins at `time` or before, if it ends at most `hold` before.
pub fn last_until(readers: &Readers, point: &str, time: i64, hold: i64) -> Result<Option<Piece>> {
    let mut last = None;
    for back in LOOK_BACKS {
        walk(readers, point, (time.saturating_sub(back.min(hold)), time), false, &mut |piece| last = Some(piece))?;
        if last.is_some() || back >= hold {
            break;
        }
    }
    Ok(last)
}

/// With `takes_summaries`, a block that lies wholly in the range gives its summaries, which is quicker.
fn walk(
    readers: &Readers,
    point: &str,
    (from, to): (i64, i64),
    takes_summaries: bool,
    visit: &mut dyn FnMut(Piece),
) -> Result<()> {
    readers.with_point(point, (from, to), |connection, all_series, recent| {
        let kept = summaries_in(connection, all_series, from, to)?;
        let last_kept = kept.iter().map(|summary| summary.last_time).max().unwrap_or(i64::MIN);
        let wanted =
            Wanted { all_series, from, to, summaries_after: if takes_summaries { last_kept } else { i64::MAX } };
        let mut kept = kept.into_iter().peekable();
        let mut summarised_until = i64::MIN;
        scan(connection, &wanted, recent, &mut |piece| {
            let time = as_summary(&piece).first_time;
            while let Some(summary) = kept.next_if(|summary| summary.first_time <= time) {
                summarised_until = summary.last_time;
                visit(Piece::Summary(summary));
            }
            // A deleted reading that has come again is already counted.
            if time > summarised_until {
                visit(piece);
            }
            ControlFlow::Continue(())
        })?;
        for summary in kept {
            visit(Piece::Summary(summary));
        }
        Ok(())
    })
}

fn as_summary(piece: &Piece) -> Summary {
    match piece {
        Piece::Row(row) => Summary::of(row),
        Piece::Summary(summary) => *summary,
    }
}
