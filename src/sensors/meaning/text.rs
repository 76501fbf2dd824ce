//! Numbers and booleans that come as text.

const TRUE: [&str; 19] = [
    "true",
    "on",
    "open",
    "opened",
    "active",
    "yes",
    "occupied",
    "detected",
    "alarm",
    "wet",
    "trigger",
    "triggered",
    "motion",
    "leak",
    "present",
    "ein",
    "offen",
    "belegt",
    "ja",
];
const FALSE: [&str; 23] = [
    "false",
    "off",
    "closed",
    "close",
    "inactive",
    "no",
    "unoccupied",
    "vacant",
    "clear",
    "normal",
    "dry",
    "idle",
    "no motion",
    "no_motion",
    "no leak",
    "no_leak",
    "not detected",
    "absent",
    "aus",
    "geschlossen",
    "zu",
    "unbelegt",
    "nein",
];
const NOTHING: [&str; 9] = ["", "null", "none", "nan", "inf", "infinity", "n/a", "unknown", "unavailable"];

fn is_among(text: &str, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub fn boolean(text: &str) -> Option<bool> {
    if is_among(text, &TRUE) {
        Some(true)
    } else if is_among(text, &FALSE) {
        Some(false)
    } else {
        None
    }
}

/// The words by which a device says on or off and nothing else. `alarm` or `open` may be one state of many.
pub fn plain_boolean(text: &str) -> Option<bool> {
    if is_among(text, &["true", "false", "on", "off"]) { boolean(text) } else { None }
}

/// A number as Rust writes it, but neither infinite nor `NaN`.
pub fn finite_number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn means_no_value(text: &str) -> bool {
    is_among(text.trim_start_matches(['+', '-']), &NOTHING)
}

#[derive(Debug, PartialEq)]
pub enum Number<'a> {
    /// With whatever follows it, which may be a unit.
    Found(f64, &'a str),
    /// `1,234`, in which the comma may be decimal or may group thousands.
    Ambiguous,
    None,
}

pub fn number(text: &str) -> Number<'_> {
    if let Ok(number) = text.parse() {
        return Number::Found(number, "");
    }
    let end = text.find(|letter: char| !letter.is_ascii_digit() && !"+-−.,".contains(letter)).unwrap_or(text.len());
    let (digits, rest) = text.split_at(end);
    if let Some((whole, fraction)) = digits.trim_start_matches(['+', '-', '−']).split_once(',')
        && (1..=3).contains(&whole.len())
        && whole != "0"
        && fraction.len() == 3
    {
        return Number::Ambiguous;
    }
    match digits.replace(',', ".").replace('−', "-").parse() {
        Ok(number) => Number::Found(number, rest.trim()),
        Err(_) => Number::None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_a_decimal_comma_and_a_trailing_unit() {
        assert_eq!(number("21,7"), Number::Found(21.7, ""));
        assert_eq!(number("−3.5 °C"), Number::Found(-3.5, "°C"));
        assert_eq!(number("0,125kW"), Number::Found(0.125, "kW"));
        assert_eq!(number("6.25e+00"), Number::Found(6.25, ""));
    }

    #[test]
    fn does_not_guess_at_grouped_digits() {
        assert_eq!(number("1,234 ppm"), Number::Ambiguous);
        for text in ["1,234.5", "1.234,5", "1.2.3", "warm"] {
            assert_eq!(number(text), Number::None, "{text}");
        }
    }
}
