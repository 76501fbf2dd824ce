//! The units of `ontologies/units.tsv`.

use std::sync::LazyLock;

use roomtwin_core::brick::rows;
use rustc_hash::FxHashMap;

static UNITS: LazyLock<Vec<Unit>> =
    LazyLock::new(|| rows(include_str!("../../../ontologies/units.tsv")).filter_map(Unit::from_row).collect());

static EXACT: LazyLock<FxHashMap<&str, &Unit>> = LazyLock::new(|| spellings().into_iter().collect());

static BY_CODE: LazyLock<FxHashMap<u16, &Unit>> = LazyLock::new(|| {
    let mut by_code = FxHashMap::default();
    for unit in UNITS.iter() {
        for code in unit.codes.split(' ').flat_map(str::parse::<u16>) {
            by_code.insert(code, unit);
        }
    }
    by_code
});

/// By folded spelling. One that several units share, as `mW` and `MW` do, leads to none.
static FOLDED: LazyLock<FxHashMap<String, Option<&Unit>>> = LazyLock::new(|| {
    let mut folded = FxHashMap::default();
    for (spelling, unit) in spellings() {
        let known = folded.entry(fold(spelling)).or_insert(Some(unit));
        if *known != Some(unit) {
            *known = None;
        }
    }
    folded
});

/// How senders say that a value has no unit. 95 is BACnet's code.
const NO_UNIT: [&str; 9] = ["", "-", "95", "none", "noUnits", "no-units", "no_units", "no units", "no unit"];
/// A spelling of so many letters is a name, whose words may be singular or plural.
const SHORTEST_NAME: usize = 7;
/// Of the 15 digits of a float, a conversion spoils the last few. No sensor measures to so many.
const KEPT_DIGITS: i32 = 12;
/// The greatest power of ten that a float holds exactly.
const MAX_EXACT_EXPONENT: i32 = 22;

#[derive(Debug, PartialEq)]
pub struct Unit {
    /// The local name in QUDT, or else the symbol.
    pub name: &'static str,
    pub symbol: &'static str,
    pub is_in_qudt: bool,
    /// It is a unit of differences of temperature alone.
    pub is_difference: bool,
    pub dimension: &'static str,
    factor: f64,
    offset: f64,
    kept_as: &'static str,
    codes: &'static str,
    spellings: &'static str,
}

impl Unit {
    /// The unit with that symbol, name, QUDT IRI or BACnet code.
    pub fn named(text: &str) -> Option<&'static Self> {
        match text.trim().parse() {
            Ok(code) => Self::of_code(code),
            Err(_) => Self::written(text),
        }
    }

    /// For text in which a number is no unit.
    pub fn written(text: &str) -> Option<&'static Self> {
        if let Some(unit) = EXACT.get(text) {
            return Some(unit);
        }
        let text = text.trim().trim_start_matches("unit:").trim_start_matches("http://qudt.org/vocab/unit/");
        if let Some(unit) = EXACT.get(text) {
            return Some(unit);
        }
        *FOLDED.get(&fold(text))?
    }

    pub fn of_code(code: f64) -> Option<&'static Self> {
        if code < 0.0 || code.fract() != 0.0 {
            return None;
        }
        BY_CODE.get(&(code as u16)).copied()
    }

    /// The unit of this spelling that converts to `kept`. That settles whether tons are a mass or a cooling power.
    pub fn fitting(text: &str, kept: &Self) -> Option<&'static Self> {
        if let Some(unit) = Self::named(text) {
            return unit.converts_to(kept).then_some(unit);
        }
        UNITS.iter().find(|unit| unit.converts_to(kept) && unit.may_be_spelled(text))
    }

    /// The table puts `?` before a spelling that several units have.
    fn may_be_spelled(&self, text: &str) -> bool {
        let mut shared_spellings = self.spellings.split(';').filter_map(|spelling| spelling.strip_prefix('?'));
        shared_spellings.any(|spelling| spelling.eq_ignore_ascii_case(text))
    }

    /// Whether the text says no more than that there is no unit.
    pub fn is_absent(text: &str) -> bool {
        NO_UNIT.iter().any(|word| word.eq_ignore_ascii_case(text.trim()))
    }

    /// The unit for a point whose quantity has none and whose readings come in this one.
    pub fn kept_as(&'static self) -> &'static Self {
        EXACT.get(self.kept_as).copied().unwrap_or(self)
    }

    pub fn converts_to(&self, other: &Self) -> bool {
        self.dimension == other.dimension
    }

    /// A difference of temperatures is only scaled.
    pub fn convert(&self, value: f64, to: &Self, is_difference: bool) -> f64 {
        if (self.factor, self.offset) == (to.factor, to.offset) {
            return value;
        }
        let (before, after) = if is_difference { (0.0, 0.0) } else { (self.offset, to.offset) };
        without_noise((value + before) * self.factor / to.factor - after)
    }

    fn from_row(row: [&'static str; 8]) -> Option<Self> {
        let [qudt, symbol, dimension, factor, offset, kept_as, codes, spellings] = row;
        let (above, below) = factor.split_once('/').unwrap_or((factor, "1"));
        let factor = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
        let (is_in_qudt, is_difference) = (!qudt.is_empty(), offset == "difference");
        let name = if is_in_qudt { qudt } else { symbol };
        let offset = if is_difference { 0.0 } else { offset.parse().ok()? };
        Some(Self { name, symbol, is_in_qudt, is_difference, dimension, factor, offset, kept_as, codes, spellings })
    }
}

/// Those that stand for one unit alone.
fn spellings() -> Vec<(&'static str, &'static Unit)> {
    let mut spellings = Vec::new();
    for unit in UNITS.iter() {
        for spelling in [unit.name, unit.symbol].into_iter().chain(unit.spellings.split_terminator(';')) {
            if !spelling.starts_with('?') {
                spellings.push((spelling, unit));
            }
        }
    }
    spellings
}

fn fold(spelling: &str) -> String {
    let mut folded = String::with_capacity(spelling.len());
    for letter in spelling.chars() {
        if letter.is_whitespace() || "_-^.·*".contains(letter) {
            continue;
        }
        folded.push(match letter {
            'µ' | 'μ' => 'u',
            '²' => '2',
            '³' => '3',
            '₂' => '2',
            'º' | '˚' => '°',
            '\u{2126}' => 'Ω',
            _ => letter.to_ascii_lowercase(),
        });
    }
    if folded.len() >= SHORTEST_NAME {
        folded = folded.replace("metre", "meter").replace("litre", "liter").replace('s', "");
    }
    folded
}

/// Rounds to twelve digits, so that 71.6 °F is 22 °C and not 21.999999999999996.
pub fn without_noise(value: f64) -> f64 {
    // Zero has no finite logarithm.
    let exponent = value.abs().log10().floor().clamp(-99.0, 99.0) as i32;
    let decimals = KEPT_DIGITS - 1 - exponent;
    if !(0..=MAX_EXACT_EXPONENT).contains(&decimals) {
        return value;
    }
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn converts_to_the_unit_that_is_kept() {
        for (value, unit, expected, kept) in [
            (71.6, "°F", 22.0, "DEG_C"),
            (32.0, "degreesFahrenheit", 0.0, "DEG_C"),
            (294.65, "K", 21.5, "DEG_C"),
            (1013.25, "hPa", 101_325.0, "PA"),
            (1500.0, " wh ", 1.5, "KiloW-HR"),
            (0.441, "/", 44.1, "PERCENT"),
            (10.0, "L/s", 36.0, "M3-PER-HR"),
            (12.0, "ug/m^3", 12.0, "MicroGM-PER-M3"),
            (2.0, "unit:KiloW", 2000.0, "W"),
            (12.5, "48", 12_500.0, "W"),
            (12.5, "kilowatt", 12_500.0, "W"),
            (120.0, "litres-per-second", 432.0, "M3-PER-HR"),
            (1.0, "in. w.c.", 249.08891, "PA"),
            (100.0, "GPM", 22.712470704, "M3-PER-HR"),
            (12.0, "MBH", 3516.85284207, "W"),
            (1.0, "tonsRefrigeration", 3516.85284207, "W"),
            (1.5e6, "mWh", 1.5, "KiloW-HR"),
            (50.0, "deg. F", 10.0, "DEG_C"),
        ] {
            let unit = Unit::named(unit).unwrap();
            assert_eq!((unit.convert(value, unit.kept_as(), false), unit.kept_as().name), (expected, kept));
        }
    }

    #[test]
    fn case_matters_only_where_it_tells_units_apart() {
        let name = |text| Unit::named(text).map(|unit| unit.name);
        assert_eq!(
            [name("mW"), name("MW"), name("mw"), name("KWH")],
            [Some("MilliW"), Some("MegaW"), None, Some("KiloW-HR")]
        );
    }

    #[test]
    fn every_bacnet_code_is_known() {
        let unknown: Vec<u16> = (0..=254).filter(|&code| Unit::of_code(code.into()).is_none()).collect();
        assert_eq!(unknown, [95], "which stands for no unit");
        assert_eq!([Unit::named("256"), Unit::named("-1"), Unit::written("48")], [None; 3]);
    }

    #[test]
    fn tons_are_a_power_only_where_one_is_wanted() {
        let watt = Unit::named("W").unwrap();
        assert_eq!(Unit::fitting("Tons", watt).map(|unit| unit.symbol), Some("TR"));
        assert_eq!([Unit::named("tons"), Unit::fitting("41", watt)], [None; 2]);
    }

    #[test]
    fn every_row_is_read_and_no_spelling_is_taken_twice() {
        assert_eq!(UNITS.len(), rows::<1>(include_str!("../../../ontologies/units.tsv")).count());
        for (spelling, unit) in spellings() {
            assert_eq!(Unit::named(spelling), Some(unit), "{spelling}");
        }
        assert!(UNITS.iter().all(|unit| unit.kept_as.is_empty() || unit.converts_to(EXACT[unit.kept_as])));
    }
}
