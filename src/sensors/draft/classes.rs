//! From the words of a name to a Brick class: the most specific one whose own words are all there.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use roomtwin_core::brick::{self, Class, ValueKind};
use rustc_hash::FxHashMap;

use super::Confidence;
use super::names::Signal;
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
    let points = brick::classes().filter(|class| class.alias_of.is_none() && class.is_a("Point"));
    let mut classes: Vec<_> =
        points.map(|class| (class, class.name.split('_').map(str::to_lowercase).collect())).collect();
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

pub fn is_thing(word: &str) -> bool {
    THINGS.iter().any(|(thing, _)| *thing == word) || STATES.contains(&word)
}

/// Whether the terms say what is measured, or at least what is done.
pub fn has_thing(terms: &[Term]) -> bool {
    terms.iter().filter_map(|term| term.meaning).any(|meaning| meaning.words.iter().any(|word| is_thing(word)))
}

impl Classifier {
    /// `said` is in the order of the name, in which the last thing is the one that is meant. `weak` may fill gaps.
    pub fn classify(&mut self, said: &[&'static str], weak: &[&'static str], clues: Clues) -> ClassGuess {
        let mut words: Words = said.iter().map(|&word| if word == "room" { "zone" } else { word }).collect();
        let (thing, mut confidence) = thing_of(said, weak, &words, clues);
        words.retain(|word| !is_thing(word));
        words.extend(thing);
        let role = role_of(&words, weak, thing, clues);
        words.retain(|word| !ROLES.contains(word));
        let mut candidate = None;
        if matches!(thing, Some("temperature" | "humidity" | "dewpoint")) {
            let is_bare = !words.contains("zone") && !has_any(&words, &ELSEWHERE);
            if is_bare && clues.is_in_room && clues.has_unknown_qualifier && role == "sensor" {
                (confidence, candidate) = (Confidence::Low, thing);
                words.insert("other");
            } else if is_bare && clues.is_in_room {
                words.insert("zone");
                confidence = confidence.min(Confidence::Medium);
            }
        }
        if words.contains("zone") && has_any(&words, &ELSEWHERE) {
            confidence = confidence.min(Confidence::Medium);
        }
        add_implied_words(&mut words, thing, role, clues);
        let is_number = clues.unit.is_some() || clues.signal == Signal::Analog && thing.is_none();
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
            let mut words = words.clone();
            words.extend([role].into_iter().chain((role == "adjust").then_some("sensor")));
            let needed: Vec<_> = thing.into_iter().chain([role]).collect();
            let key = (words, needed, is_number);
            class = class.or_else(|| {
                *self.0.entry(key).or_insert_with_key(|(words, needed, _)| best_class(words, needed, is_number))
            });
        }
        if class.is_some_and(|class| class.name == "Zone_Air_Temperature_Sensor") && has_any(&words, &DERIVED) {
            (class, confidence) = (brick::class("Temperature_Sensor"), Confidence::Low);
        }
        ClassGuess { class, confidence: if class.is_some() { confidence } else { Confidence::Low }, candidate }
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
    let dimension = clues.unit.map(|unit| match unit.symbol {
        "%" | "%RH" => "%",
        "ppm" | "ppb" => "parts",
        "rpm" | "m/s" | "km/h" => "%",
        _ => unit.dimension,
    });
    let fits =
        |word: &&'static str| THINGS.iter().any(|(thing, its)| thing == word && dimension.is_none_or(|it| it == *its));
    if let Some(thing) = said.iter().copied().rfind(fits) {
        return (Some(thing), Confidence::High);
    }
    let of_unit = match clues.unit.map(|unit| unit.symbol) {
        Some("%RH") => Some("humidity"),
        _ => THINGS
            .iter()
            .find(|(_, its)| Some(*its) == dimension && !matches!(*its, "%" | "parts" | "density"))
            .map(|it| it.0),
    };
    let is_thermostat_setting = has_any(words, &["setpoint", "adjust"])
        && (clues.is_in_room || has_any(words, &["zone", "heating", "cooling"]))
        && !has_any(words, &ELSEWHERE)
        && !said.iter().any(|word| is_thing(word))
        && dimension.is_none();
    let state = said.iter().copied().rfind(|word| STATES.contains(word)).filter(|_| dimension.is_none());
    if let Some(thing) = weak.iter().copied().rfind(fits).or(of_unit) {
        // The name may speak of something that is not measured in this unit.
        let is_contradicted = THINGS.iter().any(|(other, _)| words.contains(other));
        (Some(thing), if is_contradicted { Confidence::Low } else { Confidence::Medium })
    } else if state.is_some() {
        (state, Confidence::High)
    } else if is_thermostat_setting {
        (Some("temperature"), Confidence::Medium)
    } else if words.contains("occupied") && dimension.is_none() && !has_any(words, &["heating", "cooling", "time"]) {
        (Some("occupancy"), Confidence::Medium)
    } else {
        (None, Confidence::Medium)
    }
}

fn role_of(words: &Words, weak: &[&'static str], thing: Option<&str>, clues: Clues) -> &'static str {
    let is_measured = matches!(thing, Some("temperature" | "humidity" | "flow" | "pressure" | "co2"));
    let is_threshold =
        has_any(words, &["high", "low", "loss"]) && clues.unit.is_none() && clues.signal != Signal::Analog;
    // A box has no sensor for its heating flow, nor a room for its occupied temperature.
    let is_for_a_mode = has_any(words, &["occupied", "unoccupied", "standby"])
        || clues.is_in_room
            && has_any(words, &["heating", "cooling"])
            && thing == Some("flow")
            && !words.contains("water");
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
    let is_of_water = words.contains("water") || clues.unit.is_some_and(|unit| unit.symbol == "gpm");
    let is_of_air = clues.is_in_room || has_any(words, &["zone", "supply", "return", "mixed", "exhaust", "outside"]);
    if is_of_water {
        words.insert("water");
        // Brick calls a plant's supply its leaving water.
        words.extend(words.contains("supply").then_some("leaving"));
        words.extend(words.contains("return").then_some("entering"));
    } else if is_of_air && thing.is_some() && !words.contains("other")
        || clues.unit.is_some_and(|unit| unit.symbol == "cfm")
    {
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
    let mut best: Option<(&'static Class, usize)> = None;
    for (class, own) in CLASSES.iter() {
        let fits = own.iter().all(|word| words.contains(word.as_str()))
            && needed.iter().all(|word| own.iter().any(|it| it == word));
        // A bare `Sensor` or `Status` says nothing.
        if fits
            && own.len() > best.map_or(1, |(_, length)| length)
            && !(is_number && class.value_kind == ValueKind::Boolean)
        {
            best = Some((class, own.len()));
        }
    }
    best.map(|(class, _)| class)
}
