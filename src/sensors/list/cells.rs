//! What spreadsheets do to the text of one cell.

use roomtwin_core::model::composed;

/// Far longer than any topic or name, and short enough to keep for each of 200,000 points.
pub const MAX_CELL_BYTES: usize = 512;
/// A spreadsheet takes a cell that begins with one of these for a formula.
pub const FORMULA_STARTS: [char; 10] = ['=', '+', '-', '@', '\t', '\r', '＝', '＋', '－', '＠'];
/// From a full-width letter down to the same letter in ASCII.
const FULL_WIDTH_SHIFT: u32 = 0xFEE0;

/// Drops padding, and the quotes and `="007"` by which spreadsheets keep a cell as text.
pub fn clean_cell(cell: &str) -> String {
    let cell = cell.trim_matches(is_padding);
    if let Some(opened) = cell.strip_prefix('=').unwrap_or(cell).strip_prefix('"')
        && let Some(inner) = opened.strip_suffix('"')
        && !inner.contains('"')
    {
        return inner.trim_matches(is_padding).to_owned();
    }
    cell.to_owned()
}

fn is_padding(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
}

/// The text as a cell that no spreadsheet runs as a formula. The reader of lists undoes it.
pub fn as_text_cell(text: &str) -> String {
    if needs_mark(text) { format!("'{text}") } else { text.to_owned() }
}

/// [`clean_cell`], and without the mark of [`as_text_cell`].
pub fn list_cell(cell: &str) -> String {
    let mut cell = clean_cell(cell);
    if cell.strip_prefix('\'').is_some_and(needs_mark) {
        cell.remove(0);
    }
    cell
}

fn needs_mark(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(FORMULA_STARTS)
}

/// With full-width letters and all kinds of space as the ASCII that they look like.
pub fn as_it_looks(cell: &str) -> String {
    let mut plain = String::with_capacity(cell.len());
    for letter in composed(cell).chars() {
        match letter {
            '！'..='～' => plain.extend(char::from_u32(u32::from(letter) - FULL_WIDTH_SHIFT)),
            '\u{200b}' | '\u{feff}' | '\u{ad}' => {}
            _ if letter.is_whitespace() && !letter.is_ascii() => plain.push(' '),
            _ => plain.push(letter),
        }
    }
    plain
}

/// `101` for `101.0` or `101,00`.
pub fn without_decimal_zeros(name: &str) -> Option<&str> {
    let (whole, zeros) = name.split_once(['.', ','])?;
    let is_whole = whole.parse::<i64>().is_ok();
    // Three zeros may be a group of thousands.
    (is_whole && matches!(zeros, "0" | "00")).then_some(whole)
}
