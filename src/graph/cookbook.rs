//! The sample queries of `config/queries`.

#[derive(Clone, Copy, Debug, serde::Serialize)]
pub struct Recipe {
    /// The file's name without `.rq`.
    pub name: &'static str,
    /// Its first line is a comment with the question that it answers.
    pub text: &'static str,
}

impl Recipe {
    /// Whether it is a rule that finds a fault.
    pub fn is_alert(&self) -> bool {
        self.text.contains("# roomtwin: alert=")
    }
}

macro_rules! recipes {
    ($($name:literal),* $(,)?) => {
        &[$(Recipe { name: $name, text: include_str!(concat!("../../config/queries/", $name, ".rq")) }),*]
    };
}

pub const COOKBOOK: &[Recipe] = recipes![
    "room-temperatures",
    "warm-rooms-beside",
    "radiators-in-room",
    "sensors-near-window",
    "columns-touching-slab",
    "rooms-above-plant-room",
    "hot-offices",
    "warmer-than-neighbours",
    "reachable-rooms",
    "zone-co2",
    "next-to-smoke",
    "temperature-range",
    "stale-points",
    "tagged-points",
    "fire-doors",
    "heating-power",
    "wall-layers",
    "south-glazing",
    "far-from-exit",
    "way-between-rooms",
    "hours-too-warm",
    "energy-used",
    "heating-with-window-open",
    "far-from-setpoint",
    "heating-and-cooling",
    "high-co2-while-occupied",
    "stuck-sensor",
    "far-from-neighbours",
    "conditioned-while-empty",
];
