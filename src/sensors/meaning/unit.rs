//! The units of `ontologies/units.tsv`.

use std::sync::LazyLock;

use roomtwin_core::brick::rows;
use rustc_hash::FxHashMap;

static UNITS: LazyLock<Vec<Unit>> =
    LazyLock::new(|| rows(include_str!("../../../ontologies/units.tsv")).filter_map(Unit::from_row).collect());

static EXACT: LazyLock<FxHashMap<&str, &Unit>> = LazyLock::new(|| spellings().collect());

/// By folded spelling. One that several units share, as `mW` and `MW` do, leads to none.
static FOLDED: LazyLock<FxHashMap<String, Option<&Unit>>> = LazyLock::new(|| {
    let mut folded = FxHashMap::default();
    for (spelling, unit) in spellings() {
        let known = folded.entry(fold(spelling)).or_insert(Some(unit));
        known.take_if(|other| *other != unit);
    }
    folded
});

#[derive(Debug, PartialEq)]
pub struct Unit {
    /// The local name in QUDT.
    pub name: &'static str,
    pub symbol: &'static str,
    dimension: &'static str,
    factor: f64,
    offset: f64,
    kept_as: &'static str,
    spellings: &'static str,
}

impl Unit {
    /// The unit with that symbol, name or QUDT IRI.
    pub fn named(text: &str) -> Option<&'static Self> {
        EXACT.get(text).copied().or_else(|| {
            let text = text.trim().trim_start_matches("unit:").trim_start_matches("http://qudt.org/vocab/unit/");
            EXACT.get(text).copied().or_else(|| *FOLDED.get(&fold(text))?)
        })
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

    fn from_row([name, symbol, dimension, factor, offset, kept_as, spellings]: [&'static str; 7]) -> Option<Self> {
        let (above, below) = factor.split_once('/').unwrap_or((factor, "1"));
        let factor = above.parse::<f64>().ok()? / below.parse::<f64>().ok()?;
        Some(Self { name, symbol, dimension, factor, offset: offset.parse().ok()?, kept_as, spellings })
    }
}

fn spellings() -> impl Iterator<Item = (&'static str, &'static Unit)> {
    UNITS.iter().flat_map(|unit| {
        let all = [unit.name, unit.symbol].into_iter().chain(unit.spellings.split_terminator(';'));
        all.map(move |spelling| (spelling, unit))
    })
}

fn fold(spelling: &str) -> String {
    let plain = |letter| match letter {
        'µ' | 'μ' => 'u',
        '²' => '2',
        '³' => '3',
        '₂' => '2',
        'º' | '˚' => '°',
        _ => char::to_ascii_lowercase(&letter),
    };
    spelling.chars().filter(|letter| !letter.is_whitespace() && !"_-^".contains(*letter)).map(plain).collect()
}

/// Rounds to twelve digits, so that 71.6 °F is 22 °C and not 21.999999999999996.
fn without_noise(value: f64) -> f64 {
    let decimals = 11 - value.abs().log10().floor().clamp(-99.0, 99.0) as i32;
    if !(0..=22).contains(&decimals) {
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
    fn every_row_is_read_and_no_spelling_is_taken_twice() {
        assert_eq!(UNITS.len(), rows::<1>(include_str!("../../../ontologies/units.tsv")).count());
        assert!(spellings().all(|(spelling, unit)| Unit::named(spelling) == Some(unit)));
        assert!(UNITS.iter().all(|unit| unit.kept_as.is_empty() || unit.converts_to(EXACT[unit.kept_as])));
    }
}
