use super::belief::{Belief, Correction, Doubt, Record};

const SECOND: i64 = 1_000_000;
const HOUR: i64 = 3600 * SECOND;
const DAY: i64 = 24 * HOUR;
const YEAR: i64 = 365 * DAY;
/// In January 2027.
const TRUE_START: i64 = 1_800_000_000 * SECOND;

/// A server whose clock is `error` ahead of the true time.
struct Server {
    belief: Belief,
    running: i64,
    true_time: i64,
    error: i64,
}

impl Server {
    fn start(error: i64) -> Self {
        let mut server = Self { belief: Belief::new(Record::default()), running: 0, true_time: TRUE_START, error };
        server.run(0);
        server
    }

    fn run(&mut self, time: i64) -> Option<Correction> {
        self.running += time;
        self.true_time += time;
        self.belief.observe(self.true_time + self.error, self.running)
    }

    fn restart(&mut self, pause: i64, error: i64) {
        let mut record: Record = serde_json::from_str(&serde_json::to_string(&self.belief.record).unwrap()).unwrap();
        record.running = self.running;
        (self.belief, self.error) = (Belief::new(record), error);
        self.true_time += pause;
        self.run(0);
    }

    fn set_clock(&mut self, error: i64) -> Option<Correction> {
        self.error = error;
        self.run(0)
    }

    fn stamp(&self) -> i64 {
        self.running + self.belief.stamp_offset
    }

    fn deletes_before(&self) -> i64 {
        self.belief.earliest_now(self.running, 400 * DAY) - 400 * DAY
    }
}

#[test]
fn no_run_of_wrong_clocks_deletes_a_reading_early() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let mut server = Server::start(0);
        // The clock is right at least once in each 400 days of running.
        for _ in 0..60 {
            let error = [0, 5 * YEAR, 10 * DAY, 2 * HOUR, -YEAR, -TRUE_START][random.usize(..6)];
            if random.bool() {
                server.restart(random.i64(0..DAY), error);
            } else {
                server.set_clock(error);
            }
            server.run(random.i64(0..6 * DAY));
            assert!(server.deletes_before() <= server.true_time - 400 * DAY + 60 * SECOND);
        }
    }
}

#[test]
fn after_a_year_of_being_off_pruning_goes_on_and_catches_up() {
    let mut server = Server::start(0);
    server.restart(YEAR, 0);
    assert_eq!((server.belief.doubt, server.stamp()), (Some(Doubt::Ahead), server.true_time));
    server.run(2 * DAY);
    assert_eq!((server.belief.doubt, server.deletes_before()), (None, TRUE_START - 398 * DAY));
    server.run(399 * DAY);
    assert_eq!(server.deletes_before(), server.true_time - 400 * DAY);
}

#[test]
fn stamps_from_a_doubtful_clock_are_corrected_when_it_is_set() {
    for error in [-TRUE_START, -2 * YEAR, -5 * HOUR, 5 * YEAR] {
        for pause in [None, Some(3 * HOUR)] {
            let mut server = Server::start(0);
            server.run(HOUR);
            match pause {
                Some(pause) => server.restart(pause, error),
                None => assert_eq!(server.set_clock(error), None),
            }
            server.run(60 * SECOND);
            assert!(server.belief.reason().is_some(), "{error} {pause:?}");
            let (stamp, true_time) = (server.stamp(), server.true_time);
            server.run(60 * SECOND);
            let correction = server.set_clock(0).unwrap();
            assert_eq!((stamp + correction.by.as_micros() as i64, correction.is_final), (true_time, true));
        }
    }
}

#[test]
fn a_first_start_with_a_wrong_clock_goes_by_the_sensors() {
    let mut server = Server::start(5 * YEAR);
    server.belief.note_newest_reading(server.true_time, server.running);
    assert!(server.deletes_before() < server.true_time - 100 * DAY);

    let mut server = Server::start(-TRUE_START);
    let stamp = server.stamp();
    assert_eq!(stamp + server.set_clock(0).unwrap().by.as_micros() as i64, TRUE_START);
}

#[test]
fn ordinary_restarts_and_steps_raise_no_doubt() {
    let mut server = Server::start(0);
    for _ in 0..100 {
        // As on a board with no battery.
        server.restart(DAY, -DAY);
        assert_eq!((server.set_clock(0), server.run(HOUR), server.set_clock(-SECOND)), (None, None, None));
        assert_eq!(server.belief.doubt, None);
    }
    assert!(serde_json::to_string(&server.belief.record).unwrap().len() < 2000);
}
