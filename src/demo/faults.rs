//! The sample office's faults, for the rules to find, and its meter.

/// The plant room's meter counts so many kWh in an hour.
const KILOWATTS: f64 = 12.0;
/// It showed zero at the start of 2026, in seconds since 1970.
const METER_FITTED: f64 = 1_767_225_600.0;

/// Readings that a room has beside the usual ones, or in their place.
pub fn special_readings(room: &str, unix_seconds: f64) -> Vec<(&'static str, f64)> {
    match room {
        // Heated with the window open. Somebody is always in, or at some hours it would be heated while empty too.
        "104" => vec![("contact", 1.0), ("valve", 80.0), ("occupancy", 1.0)],
        // Its sensor is stuck.
        "109" => vec![("humidity", 41.0)],
        // A north office that never gets as warm as it is set to.
        "208" => vec![("setpoint", 27.0)],
        "42" => vec![("energy", ((unix_seconds - METER_FITTED).max(0.0) / 3600.0 * KILOWATTS).round())],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;
    use crate::{Office, Simulation};

    #[test]
    fn no_room_is_heated_while_empty_at_any_time_of_day() {
        let simulation = Simulation::new(&Office::default());
        let mut heated_rooms = 0;
        for minute in (0..24 * 60).step_by(10) {
            let seconds = METER_FITTED + f64::from(minute * 60);
            for room in simulation.readings(seconds) {
                let mut values = BTreeMap::from_iter(room.values);
                values.extend(special_readings(room.name, seconds));
                if values.contains_key("valve") {
                    heated_rooms += 1;
                    assert_eq!(values["occupancy"], 1.0, "room {} at minute {minute}", room.name);
                }
            }
        }
        assert!(heated_rooms > 0);
    }
}
