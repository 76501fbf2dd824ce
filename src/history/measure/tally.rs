//! Adds up readings, in order of time, for periods that follow each other. Times are microseconds.

use roomtwin_core::statistic::Statistic;

use super::meter::Meter;
use crate::packed::{Summary, seconds};

pub struct Tally<'a> {
    statistic: Statistic,
    /// The start of each period, and then the end of the last.
    borders: &'a [i64],
    /// How long a reading holds at most.
    hold: i64,
    periods: Vec<Totals>,
    /// The last reading's time and value, unless it was text.
    held: Option<(i64, f64)>,
    meter: Meter,
}

#[derive(Clone, Default)]
struct Totals {
    count: i64,
    /// All its numbers as one summary.
    numbers: Option<Summary>,
    /// The time in which a reading held.
    covered: i64,
    value_seconds: f64,
    past_limit: i64,
    /// A summary has values on both sides of the limit, so the time past it is not known.
    is_undecided: bool,
    increase: Option<f64>,
}

impl<'a> Tally<'a> {
    pub fn new(statistic: Statistic, borders: &'a [i64], hold: i64) -> Self {
        let periods = vec![Totals::default(); borders.len().saturating_sub(1)];
        Self { statistic, borders, hold, periods, held: None, meter: Meter::default() }
    }

    /// Takes one reading, or the readings of a summary. Those before the first period only hold on into it.
    pub fn add(&mut self, next: &Summary) {
        self.hold_until(next.first_time);
        self.held = (next.numbers > 0).then_some((next.last_time, next.last));
        if self.statistic == Statistic::Consumption && next.numbers > 0 {
            self.count_on(next.first_time, next.first);
            if next.last_time > next.first_time {
                // A reset within a summary leaves its greatest value just before its least.
                for value in [next.max, if next.min < next.first { next.min } else { next.max }, next.last] {
                    self.count_on(next.last_time, value);
                }
            }
        }
        let Some(index) = self.period_at(next.first_time) else { return };
        let (least_is_past, greatest_is_past) = (self.is_past_limit(next.min), self.is_past_limit(next.max));
        let totals = &mut self.periods[index];
        totals.count += next.count;
        if next.numbers == 0 {
            return;
        }
        match &mut totals.numbers {
            Some(all) => {
                all.min = all.min.min(next.min);
                all.max = all.max.max(next.max);
                all.last = next.last;
                all.sum += next.sum;
                all.numbers += next.numbers;
            }
            None => totals.numbers = Some(*next),
        }
        // How a summary that lies across a border divides is not known, so its time counts for neither period.
        if next.last_time <= self.borders[index + 1] {
            let span = next.last_time - next.first_time;
            totals.covered += span;
            totals.value_seconds += next.value_seconds;
            totals.past_limit += if least_is_past { span } else { 0 };
            totals.is_undecided |= least_is_past != greatest_is_past;
        }
    }

    fn period_at(&self, time: i64) -> Option<usize> {
        let borders_passed = self.borders.partition_point(|&border| border <= time);
        if (1..=self.periods.len()).contains(&borders_passed) { Some(borders_passed - 1) } else { None }
    }

    fn is_past_limit(&self, value: f64) -> bool {
        match self.statistic {
            Statistic::TimeAbove(limit) => value > limit,
            Statistic::TimeBelow(limit) => value < limit,
            _ => false,
        }
    }

    fn hold_until(&mut self, time: i64) {
        let Some((since, value)) = self.held else { return };
        let (mut from, until) = (since.max(self.borders[0]), time.min(since.saturating_add(self.hold)));
        let is_past_limit = self.is_past_limit(value);
        while from < until
            && let Some(index) = self.period_at(from)
        {
            let span = until.min(self.borders[index + 1]) - from;
            let totals = &mut self.periods[index];
            totals.covered += span;
            totals.value_seconds += value * seconds(span);
            totals.past_limit += if is_past_limit { span } else { 0 };
            from += span;
        }
    }

    /// An increase belongs to the period that it ends in. One over a gap that began before that period belongs to none.
    fn count_on(&mut self, time: i64, value: f64) {
        if let Some((since, increase)) = self.meter.read(time, value)
            && let Some(index) = self.period_at(time - 1)
            && since.saturating_add(self.hold) >= self.borders[index]
        {
            *self.periods[index].increase.get_or_insert(0.0) += increase;
        }
    }

    /// One value for each period. No reading holds past `now`.
    pub fn finish(mut self, now: i64) -> Vec<Option<f64>> {
        self.hold_until(now);
        let mut values = Vec::with_capacity(self.periods.len());
        for (totals, borders) in self.periods.iter().zip(self.borders.windows(2)) {
            values.push(totals.value(self.statistic, borders[1].saturating_sub(borders[0])));
        }
        values
    }
}

impl Totals {
    fn value(&self, statistic: Statistic, length: i64) -> Option<f64> {
        let is_covered = self.covered > 0;
        match (statistic, self.numbers) {
            (Statistic::Count, _) => Some(self.count as f64),
            (Statistic::Mean, Some(all)) => Some(all.sum / all.numbers as f64),
            (Statistic::Minimum, Some(all)) => Some(all.min),
            (Statistic::Maximum, Some(all)) => Some(all.max),
            (Statistic::Sum, Some(all)) => Some(all.sum),
            (Statistic::First, Some(all)) => Some(all.first),
            (Statistic::Last, Some(all)) => Some(all.last),
            (Statistic::TimeWeightedMean, _) if is_covered => Some(self.value_seconds / seconds(self.covered)),
            (Statistic::TimeAbove(_) | Statistic::TimeBelow(_), _) if is_covered && !self.is_undecided => {
                Some(seconds(self.past_limit))
            }
            (Statistic::Coverage, _) if length > 0 => Some(self.covered as f64 / length as f64),
            // A meter that reports on change, and has not, stood still.
            (Statistic::Consumption, _) if is_covered && self.covered == length => self.increase.or(Some(0.0)),
            (Statistic::Consumption, _) => self.increase,
            _ => None,
        }
    }
}
