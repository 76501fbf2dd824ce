//! What the sensors of the office, or of a user's building, read at any moment.

use std::f64::consts::TAU;

use roomtwin_core::twin::{Compass, Role, Room, Twin};

use super::Office;
use super::office::Use;

const DAY: f64 = 86_400.0;
/// m². Nobody sits in a smaller room, and a larger one than the second is for several people.
const OFFICE_AREAS: std::ops::Range<f64> = 6.0..35.0;
/// Steps of the golden ratio give each room its own phase, unlike its neighbours'.
const PHASE_STEP: f64 = 0.618_034;
/// The night is darkest an hour after midnight, as a share of the day.
const DARKEST: f64 = 1.0 / 24.0;
/// A room counts as occupied when it is busier than this, on a scale from 0 to 1.
const LEAST_BUSY_IF_OCCUPIED: f64 = 0.35;

/// Plausible readings for each room, as a pure function of time.
///
/// Some people are in at all hours, so that the demo is lively in every time zone.
pub struct Simulation {
    /// Each with the name that its topic has.
    rooms: Vec<(String, Use)>,
}

#[derive(Debug, PartialEq)]
pub struct RoomReadings<'a> {
    /// The room's number or id.
    pub name: &'a str,
    /// Quantity words, with values in their default units.
    pub values: Vec<(&'static str, f64)>,
}

/// How a kind of room behaves.
struct Climate {
    celsius: f64,
    /// Degrees that the midday sun adds.
    sun: f64,
    seats: f64,
}

impl Simulation {
    pub fn new(office: &Office) -> Self {
        Self { rooms: office.room_plans().into_iter().map(|room| (room.number, room.purpose)).collect() }
    }

    /// Rooms go by their ids, since real numbers may be missing or repeated.
    pub fn of_twin(twin: &Twin) -> Self {
        let rooms = twin.rooms.iter().filter(|room| room.role == Role::Room);
        Self { rooms: rooms.map(|room| (room.space.identity.id.clone(), likely_use(room))).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.rooms.is_empty()
    }

    pub fn readings(&self, unix_seconds: f64) -> Vec<RoomReadings<'_>> {
        let mut readings = Vec::new();
        for (index, (name, purpose)) in self.rooms.iter().enumerate() {
            readings.push(RoomReadings { name, values: values(index, *purpose, unix_seconds) });
        }
        readings
    }
}

/// The kind of the office's rooms that it is most like, by its size and its outer walls.
fn likely_use(room: &Room) -> Use {
    let area = room.net_area.unwrap_or(OFFICE_AREAS.start);
    if area < OFFICE_AREAS.start {
        Use::Corridor
    } else if area > OFFICE_AREAS.end {
        Use::Studio
    } else if room.looks.is_empty() {
        Use::Core
    } else if room.looks.contains(&Compass::South) {
        Use::SouthOffice
    } else {
        Use::NorthOffice
    }
}

/// The weights are chosen to look plausible, and are no model of a building. Each value has a base, what people and
/// the sun add, and a wave of a minute or so that keeps the demo moving.
fn values(room: usize, purpose: Use, seconds: f64) -> Vec<(&'static str, f64)> {
    let Climate { celsius, sun, seats } = climate(purpose);
    let phase = (room as f64 * PHASE_STEP).fract();
    let wave = |period: f64| (TAU * (seconds / (period * (1.0 + phase)) + phase)).sin();
    let daylight = (1.0 - (TAU * (seconds / DAY - DARKEST)).cos()) / 2.0;
    let busy =
        if seats > 0.0 { (0.3 + 0.4 * daylight + 0.3 * wave(7200.0) + 0.1 * wave(90.0)).clamp(0.0, 1.0) } else { 0.0 };
    let temperature = celsius + 2.0 * (phase - 0.5) + sun * daylight + 1.5 * busy + 0.4 * wave(40.0);
    let tenths = |value: f64| (value * 10.0).round() / 10.0;
    let mut values = vec![
        ("temperature", tenths(temperature)),
        ("humidity", tenths(46.0 - 1.8 * (temperature - 21.0) + 6.0 * busy + wave(150.0))),
        ("co2", (440.0 + busy * (450.0 + 60.0 * seats) + 15.0 * wave(55.0)).round()),
        ("occupancy", f64::from(busy > LEAST_BUSY_IF_OCCUPIED)),
    ];
    if matches!(purpose, Use::Plant | Use::Kitchen) {
        values.push(("smoke", 0.0));
    }
    values
}

fn climate(purpose: Use) -> Climate {
    let (celsius, sun, seats) = match purpose {
        Use::SouthOffice => (22.6, 2.5, 3.0),
        Use::NorthOffice => (20.0, 0.8, 3.0),
        Use::Meeting => (22.8, 2.2, 12.0),
        Use::Plant => (28.0, 0.3, 0.0),
        Use::Kitchen => (21.3, 0.8, 5.0),
        Use::Studio => (20.8, 1.6, 10.0),
        Use::Core => (22.0, 0.2, 2.0),
        Use::Corridor => (20.2, 0.6, 0.0),
    };
    Climate { celsius, sun, seats }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NOW: f64 = 1.8e9;

    #[test]
    fn most_temperatures_move_within_seconds() {
        let simulation = Simulation::new(&Office::default());
        let (before, after) = (simulation.readings(NOW), simulation.readings(NOW + 5.0));
        let moved = before.iter().zip(&after).filter(|(before, after)| before.values[0] != after.values[0]).count();
        assert!(moved * 2 > before.len(), "{moved} of {}", before.len());
        assert_eq!(before, simulation.readings(NOW));
    }

    #[test]
    fn readings_stay_plausible_all_day() {
        let simulation = Simulation::new(&Office::default());
        let ranges = [18.0..31.0, 25.0..65.0, 400.0..1700.0, 0.0..1.1, 0.0..0.1];
        for room in (0..200).flat_map(|step| simulation.readings(NOW + f64::from(step) * 433.0)) {
            assert!(room.values.iter().zip(&ranges).all(|((_, value), range)| range.contains(value)), "{room:?}");
        }
    }
}
