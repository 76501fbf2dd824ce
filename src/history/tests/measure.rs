//! Statistics over periods, with the right values worked out on paper.

use roomtwin_core::statistic::Statistic::{self, *};
use roomtwin_sensors::Period;

use super::*;

const HOUR: Period = Period::seconds(3600);

fn measured(history: &History, statistic: Statistic, borders: &[i64], hold: Period) -> Vec<Option<f64>> {
    history.measure("a", statistic, &borders.iter().map(|&second| at(second)).collect::<Vec<_>>(), hold).unwrap()
}

fn with_readings(folder: &Path, readings: &[(i64, f64)]) -> History {
    let (history, _) = open(folder);
    commit(&history, readings.iter().map(|&(second, value)| record("a", second, value)).collect(), Vec::new());
    history
}

#[test]
fn a_reading_holds_until_the_next_or_until_it_is_stale() {
    let folder = tempdir().unwrap();
    // 10 holds for 600 s of the period, 20 for its hour, and 30 for 800 s. From 4200 to 9200 nothing does.
    let history = with_readings(folder.path(), &[(-100, 10.0), (600, 20.0), (9200, 30.0), (10_000, 99.0)]);
    for (statistic, expected) in [
        (Count, 2.0),
        (Mean, 25.0),
        (Minimum, 20.0),
        (Maximum, 30.0),
        (TimeWeightedMean, (6000.0 + 72_000.0 + 24_000.0) / 5000.0),
        (TimeAbove(20.0), 800.0),
        (TimeBelow(20.0), 600.0),
        (Coverage, 0.5),
    ] {
        assert_eq!(measured(&history, statistic, &[0, 10_000], HOUR), [Some(expected)], "{statistic:?}");
    }
    let steps = [0, 1200, 5000, 6000];
    assert_eq!(measured(&history, TimeWeightedMean, &steps, HOUR), [Some(15.0), Some(20.0), None]);
    assert_eq!(measured(&history, TimeAbove(0.0), &steps, HOUR), [Some(1200.0), Some(3000.0), None]);
    assert_eq!(measured(&history, Coverage, &[9_000_000, 9_000_001], Period::NEVER), [Some(1.0)]);

    let value_at = |second| history.value_at("a", at(second), HOUR).unwrap().and_then(|value| value.as_number());
    assert_eq!([-101, 599, 600, 4200, 4201].map(value_at), [None, Some(10.0), Some(20.0), Some(20.0), None]);
    assert_eq!(history.value_at("a", Timestamp::MAX, Period::NEVER).unwrap(), None);
}

#[test]
fn consumption_adds_up_over_periods_but_is_not_spread_over_a_gap() {
    let folder = tempdir().unwrap();
    let history = with_readings(folder.path(), &[(-50, 100.0), (50, 104.0), (100, 110.0), (150, 3.0), (9000, 50.0)]);
    assert_eq!(measured(&history, Consumption, &[0, 100, 200, 300], HOUR), [Some(10.0), Some(3.0), Some(0.0)]);
    assert_eq!(measured(&history, Consumption, &[0, 9000], HOUR), [Some(60.0)]);
    assert_eq!(measured(&history, Consumption, &[8000, 9500], HOUR), [None]);
}

#[test]
fn summaries_give_what_their_readings_gave() {
    let folder = tempdir().unwrap();
    // A meter that is reset in the middle of some hours, for 100 days from a whole hour, and again just now.
    let mut readings: Vec<_> = (0..100 * 144).map(|step| (step * 600, (step % 1001 + 1) as f64)).collect();
    let now = Timestamp::now().as_second() - at(0).as_second();
    readings.push((now, 1.0));
    let borders = [0, 86_400, 70 * 86_400];
    let all = |history: &History| {
        [Count, Mean, Minimum, Maximum, TimeWeightedMean, Coverage, Consumption, TimeAbove(0.0)]
            .map(|statistic| measured(history, statistic, &borders, HOUR))
    };
    let history = with_readings(folder.path(), &readings);
    let expected = all(&history);
    assert_eq!(expected[6], [Some(144.0), Some(69.0 * 144.0)]);
    drop(history);
    assert_eq!(all(&packed(folder.path(), "max_age = 'never'")), expected);

    let history = packed(folder.path(), "max_age = '2d'\nsummary_max_age = 'never'");
    wait_until(|| sql_number(folder.path(), "SELECT count(*) FROM blocks") == 1);
    assert_eq!(all(&history), expected);
    assert_eq!(measured(&history, TimeAbove(3.0), &[0, 86_400], HOUR), [None], "the first hour lies across the limit");
    let value_at = |second| history.value_at("a", at(second), HOUR).unwrap();
    assert_eq!([1000, 3300].map(value_at), [None, Some(Value::Number(6.0))]);
}
