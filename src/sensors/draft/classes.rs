//! From the words of a name to a Brick class: the most specific one whose own words are all there.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use roomtwin_core::brick::{self, Class, ValueKind};
use rustc_hash::FxHashMap;

use super::Confidence;
use super::named_point::Signal;
use super::vocabulary::Term;
use crate::meaning::Unit;

/// What can be measured, each with the dimension of its units.
const THINGS: [(&str, &str); 20] = [
    ("temperature", "temperature"),
    ("dewpoint", "temperature"),
    ("humidity", "%"),
    ("co2", "parts"),
    ("co", "parts"),
    ("tvoc", "parts"),
    ("pm2.5", "density"),
    ("pm10", "density"),
    ("enthalpy", "enthalpy"),
    ("pressure", "pressure"),
    ("flow", "flow"),
    ("damper", "%"),
    ("valve", "%"),
    ("illuminance", "illuminance"),
    ("power", "power"),
    ("energy", "energy"),
    ("voltage", "voltage"),
    ("current", "current"),
    ("frequency", "frequency"),
    ("speed", "%"),
];
/// These have no unit, and count only where nothing is measured.
const STATES: [&str; 4] = ["occupancy", "motion", "contact", "smoke"];
/// A point has the first of these that its name has.
const ROLES: [&str; 6] = ["alarm", "adjust", "setpoint", "command", "status", "sensor"];
/// With one of these, a value is not that of a room's air.
const ELSEWHERE: [&str; 14] = [
    "supply",
    "return",
    "mixed",
    "exhaust",
    "outside",
    "entering",
    "leaving",
    "water",
    "other",
    "preheat",
    "reheat",
    "underfloor",
    "condenser",
    "bulb",
];
/// With one of these, a room's temperature is not the plain measured one.
const DERIVED: [&str; 12] = [
    "average",
    "min",
    "max",
    "high",
    "low",
    "differential",
    "deadband",
    "tolerance",
    "limit",
    "reset",
    "warmest",
    "coldest",
];

type Words = BTreeSet<&'static str>;

/// Each point class with the words of its name, the shortest names first.
static CLASSES: LazyLock<Vec<(&'static Class, Vec<String>)>> = LazyLock::new(|| {
    let mut classes = Vec::new();
    for class in brick::classes() {
        if class.alias_of.is_none() && class.is_a("Point") {
            classes.push((class, class.name.split('_').map(str::to_lowercase).collect()));
        }
    }
    classes.sort_by_key(|(class, _)| class.name.len());
    classes
});

/// What is known of a point besides its words.
#[derive(Clone, Copy)]
pub struct Clues {
    pub unit: Option<&'static Unit>,
    pub signal: Signal,
    pub is_output: bool,
    pub is_in_room: bool,
    /// A word that is not known stands before what is measured, and may say that it is not the room's.
    pub has_unknown_qualifier: bool,
}

#[derive(Default)]
pub struct ClassGuess {
    pub class: Option<&'static Class>,
    pub confidence: Confidence,
    pub candidate: Option<&'static str>,
}

/// Remembers each set of words, since a site has few.
#[derive(Default)]
pub struct Classifier(FxHashMap<(Words, Vec<&'static str>, bool), Option<&'static Class>>);

fn is_thing(word: &str) -> bool {
    THINGS.iter().any(|(thing, _)| *thing == word) || STATES.contains(&word)
}

/// The last thing that the terms say is measured, or state that they say is reported.
pub fn last_thing(terms: &[Term]) -> Option<&'static str> {
    for term in terms.iter().rev() {
        for &word in term.words().iter().rev() {
            if is_thing(word) {
                return Some(word);
            }
        }
    }
    None
}

pub fn names_thing(term: &Term) -> bool {
    term.words().iter().any(|word| is_thing(word))
}

impl Classifier {
    /// `said` is in the order of the name, in which the last thing is the one that is meant. `weak` may fill gaps.
    pub fn classify(&mut self, said: &[&'static str], weak: &[&'static str], clues: Clues) -> ClassGuess {
        let mut words = Words::new();
        for &word in said {
            words.insert(if word == "room" { "zone" } else { word });
        }
        let (thing, mut confidence) = thing_of(said, weak, &words, clues);
        words.retain(|word| !is_thing(word));
        words.extend(thing);
        let role = role_of(&words, weak, thing, clues);
        words.retain(|word| !ROLES.contains(word));

        let mut candidate = None;
        let is_climate = matches!(thing, Some("temperature" | "humidity" | "dewpoint"));
        let names_place = words.contains("zone") || has_any(&words, &ELSEWHERE);
        if is_climate && !names_place && clues.is_in_room {
            if clues.has_unknown_qualifier && role == "sensor" {
                words.insert("other");
                confidence = Confidence::Low;
                candidate = thing;
            } else {
                words.insert("zone");
                confidence = confidence.min(Confidence::Medium);
            }
        }
        if words.contains("zone") && has_any(&words, &ELSEWHERE) {
            confidence = confidence.min(Confidence::Medium);
        }
        add_implied_words(&mut words, thing, role, clues);

        let is_number = clues.unit.is_some() || (clues.signal == Signal::Analog && thing.is_none());
        let roles: &[&'static str] = match (role, thing) {
            ("adjust", _) => &["adjust", "setpoint"],
            ("alarm", Some(_)) => &["alarm", "status"],
            ("status" | "sensor", Some("smoke")) => &["alarm"],
            ("status", Some("occupancy")) => &["status"],
            ("status", Some(_)) if clues.signal != Signal::Binary => &["sensor"],
            ("command", Some("temperature" | "humidity" | "flow" | "pressure" | "co2")) => &["setpoint"],
            ("sensor", None) => &["sensor", "status"],
            _ => &[role],
        };
        let mut class = None;
        for &role in roles {
            class = self.class_in_role(words.clone(), thing, role, is_number);
            if class.is_some() {
                break;
            }
        }
        match class {
            None => confidence = Confidence::Low,
            Some(found) if found.name == "Zone_Air_Temperature_Sensor" && has_any(&words, &DERIVED) => {
                class = brick::class("Temperature_Sensor");
                confidence = Confidence::Low;
            }
            Some(_) => {}
        }
        ClassGuess { class, confidence, candidate }
    }

    fn class_in_role(
        &mut self,
        mut words: Words,
        thing: Option<&'static str>,
        role: &'static str,
        is_number: bool,
    ) -> Option<&'static Class> {
        words.insert(role);
        // Brick calls the knob of a thermostat an `Adjust_Sensor`.
        if role == "adjust" {
            words.insert("sensor");
        }
        let mut needed = Vec::from_iter(thing);
        needed.push(role);
        let remembered = self.0.entry((words, needed, is_number));
        *remembered.or_insert_with_key(|(words, needed, _)| best_class(words, needed, is_number))
    }
}

fn has_any(words: &Words, wanted: &[&str]) -> bool {
    wanted.iter().any(|word| words.contains(word))
}

fn thing_of(
    said: &[&'static str],
    weak: &[&'static str],
    words: &Words,
    clues: Clues,
) -> (Option<&'static str>, Confidence) {
    let dimension = clues.unit.map(dimension_of);
    if let Some(thing) = last_thing_measured_in(said, dimension) {
        return (Some(thing), Confidence::High);
    }
    if let Some(thing) = last_thing_measured_in(weak, dimension).or(clues.unit.and_then(thing_of_unit)) {
        // The name may speak of something that is not measured in this unit.
        let is_contradicted = THINGS.iter().any(|(other, _)| words.contains(other));
        return (Some(thing), if is_contradicted { Confidence::Low } else { Confidence::Medium });
    }
    if dimension.is_some() {
        return (None, Confidence::Medium);
    }
    if let Some(state) = said.iter().rfind(|word| STATES.contains(word)) {
        return (Some(state), Confidence::High);
    }
    let is_for_room = clues.is_in_room || has_any(words, &["zone", "heating", "cooling"]);
    let is_thermostat_setting = has_any(words, &["setpoint", "adjust"]) && is_for_room && !has_any(words, &ELSEWHERE);
    if is_thermostat_setting {
        return (Some("temperature"), Confidence::Medium);
    }
    if words.contains("occupied") && !has_any(words, &["heating", "cooling", "time"]) {
        return (Some("occupancy"), Confidence::Medium);
    }
    (None, Confidence::Medium)
}

/// As [`THINGS`] names it. A speed may be given as a share of full speed, so all units of speed count as `%`.
fn dimension_of(unit: &Unit) -> &'static str {
    match unit.symbol {
        "%" | "%RH" | "rpm" | "m/s" | "km/h" => "%",
        "ppm" | "ppb" => "parts",
        _ => unit.dimension,
    }
}

/// With no dimension, any thing fits.
fn last_thing_measured_in(words: &[&'static str], dimension: Option<&str>) -> Option<&'static str> {
    for &word in words.iter().rev() {
        for (thing, its_dimension) in THINGS {
            if thing == word && (dimension.is_none() || dimension == Some(its_dimension)) {
                return Some(thing);
            }
        }
    }
    None
}

/// What the unit alone says is measured.
fn thing_of_unit(unit: &Unit) -> Option<&'static str> {
    if unit.symbol == "%RH" {
        return Some("humidity");
    }
    let dimension = dimension_of(unit);
    let fits_many_things = matches!(dimension, "%" | "parts" | "density");
    if fits_many_things {
        return None;
    }
    let (thing, _) = THINGS.into_iter().find(|(_, its_dimension)| *its_dimension == dimension)?;
    Some(thing)
}

fn role_of(words: &Words, weak: &[&'static str], thing: Option<&str>, clues: Clues) -> &'static str {
    let is_measured = matches!(thing, Some("temperature" | "humidity" | "flow" | "pressure" | "co2"));
    let is_threshold =
        has_any(words, &["high", "low", "loss"]) && clues.unit.is_none() && clues.signal != Signal::Analog;
    // A box has no sensor for its heating flow, nor a room for its occupied temperature.
    let is_air_flow_of_box = clues.is_in_room && thing == Some("flow") && !words.contains("water");
    let is_for_a_mode = has_any(words, &["occupied", "unoccupied", "standby"])
        || (is_air_flow_of_box && has_any(words, &["heating", "cooling"]));
    match ROLES.into_iter().find(|role| words.contains(role)) {
        Some(role) => role,
        None if is_measured && (has_any(words, &["min", "max", "limit", "deadband"]) || is_for_a_mode) => "setpoint",
        None if is_measured && (is_threshold || clues.signal == Signal::Binary) => "alarm",
        None if is_measured => "sensor",
        None if clues.is_output || words.contains("enable") => "command",
        None => ROLES.into_iter().find(|role| weak.contains(role)).unwrap_or("sensor"),
    }
}

/// Adds the words that Brick's names have and people leave out.
fn add_implied_words(words: &mut Words, thing: Option<&str>, role: &str, clues: Clues) {
    if has_any(words, &ELSEWHERE) || matches!(thing, Some("co2" | "flow")) {
        words.remove("zone");
    }
    let unit = clues.unit.map_or("", |unit| unit.symbol);
    let is_of_water = words.contains("water") || unit == "gpm";
    let has_place_with_air =
        clues.is_in_room || has_any(words, &["zone", "supply", "return", "mixed", "exhaust", "outside"]);
    let is_of_air = has_place_with_air && thing.is_some() && !words.contains("other");
    if is_of_water {
        words.insert("water");
        // Brick calls a plant's supply its leaving water.
        if words.contains("supply") {
            words.insert("leaving");
        }
        if words.contains("return") {
            words.insert("entering");
        }
    } else if is_of_air || unit == "cfm" {
        words.insert("air");
    }
    let implied: &[&'static str] = match thing {
        Some("co2" | "co" | "tvoc" | "pm2.5" | "pm10") if !has_any(words, &ELSEWHERE) => &["level"],
        Some("damper" | "valve") => &["position"],
        Some("power" | "energy")
            if !has_any(words, &["thermal", "reactive", "heating", "cooling", "water", "factor"]) =>
        {
            &["electric"]
        }
        Some("power" | "energy") if !has_any(words, &["reactive", "factor"]) => &["thermal", "usage"],
        Some("temperature") if role == "setpoint" && !has_any(words, &["heating", "cooling", "effective"]) => {
            &["target"]
        }
        Some("flow") if role == "setpoint" && clues.is_in_room && !has_any(words, &ELSEWHERE) => &["supply"],
        Some("humidity") if !has_any(words, &["absolute", "zone"]) => &["relative"],
        _ => &[],
    };
    words.extend(implied);
    if role == "setpoint" && has_any(words, &["min", "max"]) {
        words.insert("limit");
    }
}

/// A number must not go to a class of booleans, which would make true of it.
fn best_class(words: &Words, needed: &[&str], is_number: bool) -> Option<&'static Class> {
    let mut best = None;
    // A class of one word, such as `Sensor` or `Status`, says nothing.
    let mut most_words = 1;
    for (class, class_words) in CLASSES.iter() {
        if class_words.len() <= most_words || (is_number && class.value_kind == ValueKind::Boolean) {
            continue;
        }
        let is_said = class_words.iter().all(|word| words.contains(word.as_str()));
        if is_said && needed.iter().all(|needed| class_words.iter().any(|word| word == needed)) {
            best = Some(*class);
            most_words = class_words.len();
        }
    }
    best
}
