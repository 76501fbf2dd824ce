//! Numbers as spreadsheets write them. The file as a whole tells whether `1,234` has a decimal comma.

use std::borrow::Cow;

use super::error::Cause;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}

#[derive(Default)]
pub struct Numbers {
    mark: Option<DecimalMark>,
    /// Some number was read before the mark was known.
    pub has_guessed: bool,
    /// The whole file has been seen, so what is not known now never will be.
    pub is_settled: bool,
}

impl Numbers {
    pub fn new(mark: Option<DecimalMark>) -> Self {
        Self { mark, ..Self::default() }
    }

    /// Gives a number with a decimal point and no groups, followed by any unit. Other text stays as it is.
    pub fn plain<'a>(&mut self, text: &'a str) -> Result<Cow<'a, str>, Cause> {
        let is_part = |letter: char| letter.is_ascii_digit() || "+-−.,'’ \u{a0}\u{202f}".contains(letter);
        let (number, rest) = text.split_at(text.find(|letter| !is_part(letter)).unwrap_or(text.len()));
        let number = number.trim_end();
        let digits = number.trim_start_matches(['+', '-', '−']);
        if !digits.starts_with(|letter: char| letter.is_ascii_digit()) {
            return Ok(text.into());
        }
        let mark = match (fits(digits, '.'), fits(digits, ',')) {
            (false, false) => return Ok(text.into()),
            (true, true) if !digits.contains(['.', ',']) => DecimalMark::Point,
            (true, true) => self.mark_of_either(digits)?,
            (is_point, _) => {
                let shown = if is_point { DecimalMark::Point } else { DecimalMark::Comma };
                // Such a number has one meaning, whatever the others have.
                self.mark.get_or_insert(shown);
                shown
            }
        };
        let decimal = if mark == DecimalMark::Point { '.' } else { ',' };
        if decimal == '.' && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
            return Ok(text.into());
        }
        let mut plain = number[..number.len() - digits.len()].replace('−', "-");
        for letter in digits.chars() {
            if letter == decimal {
                plain.push('.');
            } else if letter.is_ascii_digit() {
                plain.push(letter);
            }
        }
        Ok((plain + rest).into())
    }

    fn mark_of_either(&mut self, digits: &str) -> Result<DecimalMark, Cause> {
        if self.mark.is_none() && self.is_settled && digits.contains(',') {
            return Err(Cause::DecimalMark(digits.to_owned()));
        }
        self.has_guessed |= self.mark.is_none();
        Ok(self.mark.unwrap_or(DecimalMark::Point))
    }
}

/// Whether the text is a number with this decimal mark, whose other marks part groups of three digits.
fn fits(text: &str, decimal: char) -> bool {
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let mut groups = whole.split(|letter: char| !letter.is_ascii_digit());
    let first = groups.next().unwrap_or_default();
    let is_grouped = first.len() < whole.len();
    if is_grouped && (first.len() > 3 || first.starts_with('0') || whole.contains(['+', '-', '−'])) {
        return false;
    }
    groups.all(|group| group.len() == 3) && fraction.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_with_one_meaning_settles_those_with_two() {
        for (texts, expected) in [
            (["21,5", "1,234", "1.234", "−1.234,5 kWh"], ["21.5", "1.234", "1234", "-1234.5kWh"]),
            (["21.5", "1,234", "1.234", "1'234'567"], ["21.5", "1234", "1.234", "1234567"]),
            (["0,125", "1\u{a0}234,5", "1.2.3", "on"], ["0.125", "1234.5", "1.2.3", "on"]),
        ] {
            let mut numbers = Numbers::default();
            assert_eq!(texts.map(|text| numbers.plain(text).unwrap()), expected);
        }
        let mut undecided = Numbers { is_settled: true, ..Numbers::default() };
        assert!(matches!(undecided.plain("1,234"), Err(Cause::DecimalMark(_))));
    }
}
