//! The quantity words of `ontologies/quantities.tsv`, and Brick classes as quantities.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use roomtwin_core::brick::{self, Class, ValueKind, rows};
use rustc_hash::FxHashMap;

use super::Unit;

static TABLE: LazyLock<Vec<[&str; 6]>> =
    LazyLock::new(|| rows(include_str!("../../../ontologies/quantities.tsv")).collect());

static BY_WORD: LazyLock<FxHashMap<String, Quantity>> = LazyLock::new(|| {
    let words = |row: &[&'static str; 6]| [row[0]].into_iter().chain(row[4].split_whitespace());
    TABLE.iter().flat_map(|row| words(row).map(|word| (fold(word), Quantity::from_row(row)))).collect()
});

/// Classes that Brick files under power and energy, and that have units of their own.
const OWN_UNITS: [(&str, &str); 2] = [("Reactive_Power_Sensor", "var"), ("Reactive_Energy_Sensor", "kvarh")];
/// A sensor of one of these classes may be declared in a unit that does not convert to the usual one.
const SECOND_UNITS: [(&str, &str); 4] = [
    ("TVOC_Sensor", "µg/m³"),
    ("Reactive_Power_Sensor", "W"),
    ("Reactive_Energy_Sensor", "kWh"),
    ("Flow_Sensor", "kg/h"),
];
/// Parts of the name of a temperature that is a difference, and whole words of such a name.
const DIFFERENCE_PARTS: [&str; 14] = [
    "differen",
    "delta",
    "band",
    "adjust",
    "tolerance",
    "offset",
    "hysteres",
    "spread",
    "spreizung",
    "superheat",
    "subcool",
    "deviation",
    "calibration",
    "δ",
];
const DIFFERENCE_WORDS: [&str; 8] = ["dt", "diff", "rise", "drop", "step", "approach", "shift", "error"];

const PLAIN_CLASS: &str = "Point";
const ANY_NUMBER: RangeInclusive<f64> = f64::MIN..=f64::MAX;

#[derive(Clone, Debug, PartialEq)]
pub struct Quantity {
    /// As it stands in a point's id.
    pub word: Cow<'static, str>,
    pub class: &'static str,
    pub unit: Option<&'static Unit>,
    pub kind: Kind,
    pub range: RangeInclusive<f64>,
    /// Such as a differential temperature, which converts with no offset.
    pub is_difference: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Boolean,
    Any,
}

impl Quantity {
    /// The quantity of a word or a Brick class. Anything else is a plain point that takes any value.
    pub fn named(text: &str) -> Self {
        if let Some(known) = BY_WORD.get(&fold(text)) {
            return known.clone();
        }
        point_class(text).map_or_else(|| Self::plain(text.to_owned().into()), Self::of_class)
    }

    pub fn is_known(&self) -> bool {
        self.class != PLAIN_CLASS
    }

    /// The word or class that an unknown one is probably a slip for.
    pub fn meant_by(text: &str) -> Option<&'static str> {
        let classes = brick::classes().map(|class| class.name).filter(|name| name.contains('_'));
        let text = fold(text.trim_start_matches("brick:"));
        let scored = TABLE.iter().map(|row| row[0]).chain(classes);
        let scored = scored.map(|name| (strsim::normalized_damerau_levenshtein(&text, &fold(name)), name));
        scored.filter(|(likeness, _)| *likeness >= 0.8).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name)| name)
    }

    /// Gives a quantity with no unit of its own the one that readings in `sent` are kept in.
    pub fn or_unit(self, sent: Option<&'static Unit>) -> Self {
        let Some(sent) = sent.filter(|_| self.unit.is_none() && self.kind != Kind::Boolean) else { return self };
        let is_difference = self.is_difference || sent.is_difference;
        // Kelvin is as often a difference or a colour of light, and unconverted it is right for all three.
        let name = self.word.to_lowercase();
        let is_temperature = name.contains("temp") && !name.contains("colo");
        let stays = sent.symbol == "K" && !is_difference && !is_temperature;
        Self { unit: Some(if stays { sent } else { sent.kept_as() }), is_difference, ..self }
    }

    /// As [`Self::or_unit`], for a unit that a row or an announcement gives for all of a sensor's values.
    pub fn declared_in(self, sent: Option<&'static Unit>) -> Self {
        let Some(unit) = sent.filter(|sent| self.unit.is_some_and(|kept| !sent.converts_to(kept))) else {
            return self.or_unit(sent);
        };
        for (ancestor, second) in SECOND_UNITS {
            let second = Unit::named(second).filter(|second| unit.converts_to(second));
            if second.is_some() && brick::class(self.class).is_some_and(|class| class.is_a(ancestor)) {
                return Self { unit: second, ..self };
            }
        }
        self
    }

    /// The unit of this spelling, if it converts to the quantity's.
    pub fn fitting_unit(&self, text: &str) -> Option<&'static Unit> {
        Unit::fitting(text, self.unit?).filter(|unit| self.is_difference || !unit.is_difference)
    }

    fn plain(word: Cow<'static, str>) -> Self {
        let is_difference = names_difference(&word);
        Self { word, class: PLAIN_CLASS, unit: None, kind: Kind::Any, range: ANY_NUMBER, is_difference }
    }

    fn from_row(&[word, class, unit, range, ..]: &[&'static str; 6]) -> Self {
        let limits = range.split_once("..").and_then(|(low, high)| Some(low.parse().ok()?..=high.parse().ok()?));
        let kind = if unit == "boolean" { Kind::Boolean } else { Kind::Number };
        Self { class, unit: Unit::named(unit), kind, range: limits.unwrap_or(ANY_NUMBER), ..Self::plain(word.into()) }
    }

    fn of_class(class: &'static Class) -> Self {
        // Several words share the bare class `Sensor`, which therefore stands for none of them.
        if let Some(row) = TABLE.iter().find(|row| row[1] == class.name && class.name != "Sensor") {
            return Self::from_row(row);
        }
        let lineage = class.lineage();
        let lends_unit =
            |ancestor: &&Class| TABLE.iter().find(|row| row[5].split(' ').any(|name| name == ancestor.name));
        let own_unit = OWN_UNITS.iter().find(|(name, _)| *name == class.name).map(|(_, unit)| *unit);
        let unit = own_unit.or_else(|| Some(lineage.iter().find_map(lends_unit)?[2])).and_then(Unit::named);
        let kind = match class.value_kind {
            ValueKind::Boolean => Kind::Boolean,
            ValueKind::Double | ValueKind::Integer => Kind::Number,
            ValueKind::Any | ValueKind::Text => Kind::Any,
        };
        let unit = unit.filter(|_| kind != Kind::Boolean);
        Self { class: class.name, unit, kind, ..Self::plain(class.name.into()) }
    }
}

fn names_difference(name: &str) -> bool {
    let name = name.to_lowercase();
    DIFFERENCE_PARTS.iter().any(|part| name.contains(part))
        || name.split(|letter: char| !letter.is_alphabetic()).any(|word| DIFFERENCE_WORDS.contains(&word))
}

/// Words such as `status` and `limit` are Brick classes only by chance, so a class needs a capital or several parts.
fn point_class(text: &str) -> Option<&'static Class> {
    let name = text.trim_start_matches("brick:").trim_start_matches("https://brickschema.org/schema/Brick#");
    let name = name.replace(' ', "_");
    let looks_like_class = name.contains('_') || name.starts_with(char::is_uppercase);
    brick::class(&name).filter(|class| looks_like_class && class.is_a("Point"))
}

fn fold(word: &str) -> String {
    let plain = |letter: char| if letter == '₂' { '2' } else { letter.to_ascii_lowercase() };
    word.chars().filter(|letter| !" _-.".contains(*letter)).map(plain).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(text: &str, word: &str, class: &str, unit: Option<&str>) {
        let quantity = Quantity::named(text);
        assert_eq!((&*quantity.word, quantity.class, quantity.unit.map(|unit| unit.name)), (word, class, unit));
    }

    #[test]
    fn every_spelling_of_a_quantity_gives_one_word() {
        for text in ["temperature", "Temp", "brick:Zone_Air_Temperature_Sensor", "zone air temperature sensor"] {
            check(text, "temperature", "Zone_Air_Temperature_Sensor", Some("DEG_C"));
        }
        check("PM2.5", "pm25", "PM2.5_Level_Sensor", Some("MicroGM-PER-M3"));
        check("CarbonDioxide", "co2", "CO2_Level_Sensor", Some("PPM"));
    }

    #[test]
    fn another_class_takes_the_unit_of_its_ancestor() {
        let class = "Return_Air_Temperature_Sensor";
        check(class, class, class, Some("DEG_C"));
        check("Sensor", "Sensor", "Sensor", None);
    }

    #[test]
    fn an_unknown_word_is_a_plain_point() {
        for word in ["banana", "status", "Air_Handling_Unit"] {
            check(word, word, "Point", None);
        }
        assert_eq!(Quantity::meant_by("temprature"), Some("temperature"));
        assert_eq!(Quantity::meant_by("banana"), None);
    }

    #[test]
    fn the_table_names_real_classes_and_units() {
        for row in TABLE.iter() {
            let quantity = Quantity::named(row[0]);
            assert_eq!(quantity.word, row[0]);
            assert_eq!(quantity.unit.is_some(), !["", "boolean"].contains(&row[2]), "{row:?}");
            assert_eq!(quantity.range == ANY_NUMBER, row[3].is_empty(), "{row:?}");
            for name in row[5].split_whitespace().chain([row[1]]) {
                assert_eq!(point_class(name).map(|class| class.name), Some(name));
            }
        }
    }
}
