//! The quantity words of `ontologies/quantities.tsv`, and Brick classes as quantities.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::LazyLock;

use roomtwin_core::brick::{self, Class, ValueKind, rows};
use rustc_hash::FxHashMap;

use super::Unit;

#[derive(Debug)]
struct Row {
    word: &'static str,
    class: &'static str,
    unit: &'static str,
    range: &'static str,
    other_words: &'static str,
    /// The Brick classes whose subclasses are kept in this unit.
    unit_also_for: &'static str,
}

static TABLE: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let mut table = Vec::new();
    for [word, class, unit, range, other_words, unit_also_for] in
        rows(include_str!("../../../ontologies/quantities.tsv"))
    {
        table.push(Row { word, class, unit, range, other_words, unit_also_for });
    }
    table
});

static BY_WORD: LazyLock<FxHashMap<String, Quantity>> = LazyLock::new(|| {
    let mut by_word = FxHashMap::default();
    for row in TABLE.iter() {
        for word in [row.word].into_iter().chain(row.other_words.split_whitespace()) {
            by_word.insert(fold(word), Quantity::from_row(row));
        }
    }
    by_word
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

/// A word is taken for a misspelling if no more than one letter in five differs.
const LEAST_LIKENESS: f64 = 0.8;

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
        match point_class(text) {
            Some(class) => Self::of_class(class),
            None => Self::plain(text.to_owned().into()),
        }
    }

    pub fn is_known(&self) -> bool {
        self.class != PLAIN_CLASS
    }

    /// The word or class that an unknown one is probably a misspelling of.
    pub fn meant_by(text: &str) -> Option<&'static str> {
        let classes = brick::classes().map(|class| class.name).filter(|name| name.contains('_'));
        let text = fold(text.trim_start_matches("brick:"));
        let mut best = None;
        let mut best_likeness = LEAST_LIKENESS;
        for name in TABLE.iter().map(|row| row.word).chain(classes) {
            let likeness = strsim::normalized_damerau_levenshtein(&text, &fold(name));
            if likeness >= best_likeness {
                best = Some(name);
                best_likeness = likeness;
            }
        }
        best
    }

    /// Gives a quantity with no unit of its own the one that readings in `sent` are kept in.
    pub fn or_unit(self, sent: Option<&'static Unit>) -> Self {
        let Some(sent) = sent else { return self };
        if self.unit.is_some() || self.kind == Kind::Boolean {
            return self;
        }
        let is_difference = self.is_difference || sent.is_difference;
        // Kelvin is as often a difference or a colour of light, and unconverted it is right for all three.
        let name = self.word.to_lowercase();
        let is_temperature = name.contains("temp") && !name.contains("colo");
        let stays = sent.symbol == "K" && !is_difference && !is_temperature;
        Self { unit: Some(if stays { sent } else { sent.kept_as() }), is_difference, ..self }
    }

    /// As [`Self::or_unit`], for a unit that a row or an announcement gives for all of a sensor's values.
    pub fn declared_in(self, sent: Option<&'static Unit>) -> Self {
        let (Some(unit), Some(kept)) = (sent, self.unit) else { return self.or_unit(sent) };
        if unit.converts_to(kept) {
            return self;
        }
        let Some(class) = brick::class(self.class) else { return self };
        for (ancestor, second) in SECOND_UNITS {
            if let Some(second) = Unit::named(second)
                && unit.converts_to(second)
                && class.is_a(ancestor)
            {
                return Self { unit: Some(second), ..self };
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

    fn from_row(&Row { word, class, unit, range, .. }: &Row) -> Self {
        let kind = if unit == "boolean" { Kind::Boolean } else { Kind::Number };
        let range = parse_range(range).unwrap_or(ANY_NUMBER);
        Self { class, unit: Unit::named(unit), kind, range, ..Self::plain(word.into()) }
    }

    fn of_class(class: &'static Class) -> Self {
        // Several words share the bare class `Sensor`, which therefore stands for none of them.
        if let Some(row) = TABLE.iter().find(|row| row.class == class.name && class.name != "Sensor") {
            return Self::from_row(row);
        }
        let kind = match class.value_kind {
            ValueKind::Boolean => Kind::Boolean,
            ValueKind::Double | ValueKind::Integer => Kind::Number,
            ValueKind::Any | ValueKind::Text => Kind::Any,
        };
        let unit = if kind == Kind::Boolean { None } else { unit_of_class(class) };
        Self { class: class.name, unit, kind, ..Self::plain(class.name.into()) }
    }
}

fn parse_range(text: &str) -> Option<RangeInclusive<f64>> {
    let (low, high) = text.split_once("..")?;
    Some(low.parse().ok()?..=high.parse().ok()?)
}

/// Its own, or that of its nearest ancestor that has one.
fn unit_of_class(class: &'static Class) -> Option<&'static Unit> {
    for (name, unit) in OWN_UNITS {
        if name == class.name {
            return Unit::named(unit);
        }
    }
    for ancestor in class.lineage().iter() {
        for row in TABLE.iter() {
            if row.unit_also_for.split(' ').any(|name| name == ancestor.name) {
                return Unit::named(row.unit);
            }
        }
    }
    None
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
    let mut folded = String::with_capacity(word.len());
    for letter in word.chars() {
        match letter {
            ' ' | '_' | '-' | '.' => {}
            '₂' => folded.push('2'),
            _ => folded.push(letter.to_ascii_lowercase()),
        }
    }
    folded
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
            let quantity = Quantity::named(row.word);
            assert_eq!(quantity.word, row.word);
            assert_eq!(quantity.unit.is_some(), !["", "boolean"].contains(&row.unit), "{row:?}");
            assert_eq!(quantity.range == ANY_NUMBER, row.range.is_empty(), "{row:?}");
            for name in row.unit_also_for.split_whitespace().chain([row.class]) {
                assert_eq!(point_class(name).map(|class| class.name), Some(name));
            }
        }
    }
}
