//! How far a meter counts on from one reading to the next.

/// A meter that falls back by less than this share was corrected or rounded. One that falls further was reset.
const SMALL_CHANGE: f64 = 0.1;

#[derive(Default)]
pub struct Meter {
    /// The last reading's time and value.
    last: Option<(i64, f64)>,
    /// The value before it fell to zero, as long as it stays there.
    before_zero: Option<f64>,
}

impl Meter {
    /// Gives the time of the reading before, and the increase since then.
    pub fn read(&mut self, time: i64, value: f64) -> Option<(i64, f64)> {
        let (since, last) = self.last.replace((time, value))?;
        if value == 0.0 && last >= 0.0 {
            if last > 0.0 {
                self.before_zero = Some(last);
            }
            return Some((since, 0.0));
        }
        // A gateway that restarts sends 0 until it has read the meter again.
        if let Some(before) = self.before_zero.take()
            && (before..=before * (1.0 + SMALL_CHANGE)).contains(&value)
        {
            return Some((since, value - before));
        }
        let was_reset = value > 0.0 && value < last * (1.0 - SMALL_CHANGE);
        Some((since, if was_reset { value } else { value - last }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn resets_corrections_and_restarts_are_told_apart() {
        for (values, expected) in [
            (&[100.0, 110.0, 5.0, 15.0][..], 25.0),
            (&[100.0, 110.0, 0.0, 0.0, 15.0], 25.0),
            (&[100.0, 110.0, 109.0, 112.0], 12.0),
            (&[100.0, 110.0, 0.0, 0.0, 112.0], 12.0),
            (&[2.0, -3.0, -1.0], -3.0),
        ] {
            let mut meter = Meter::default();
            let total: f64 = values.iter().filter_map(|&value| meter.read(0, value)).map(|(_, more)| more).sum();
            assert_eq!(total, expected, "{values:?}");
        }
    }
}
