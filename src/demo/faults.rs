//! The sample office's faults, for the rules to find, and its meter.

/// The plant room's meter counts so many kWh in an hour.
const KILOWATTS: f64 = 12.0;
/// It showed zero at the start of 2026, in seconds since 1970.
const METER_FITTED: f64 = 1_767_225_600.0;

/// Readings that a room has beside the usual ones, or in their place.
pub fn special_readings(room: &str, unix_seconds: f64) -> Vec<(&'static str, f64)> {
    match room {
        // Heated with the window open. Somebody is in at all hours, so that this stays its only fault.
        "104" => vec![("contact", 1.0), ("valve", 80.0), ("occupancy", 1.0)],
        // Its sensor is stuck.
        "109" => vec![("humidity", 41.0)],
        // A north office that never gets as warm as it is set to.
        "208" => vec![("setpoint", 27.0)],
        "42" => vec![("energy", ((unix_seconds - METER_FITTED).max(0.0) / 3600.0 * KILOWATTS).round())],
        _ => Vec::new(),
    }
}
