//! A name as its runs of letters and of digits.

use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Atom {
    /// In lower case, with German letters spelled out.
    pub text: String,
    pub is_number: bool,
    /// Where it stands in the name.
    pub span: Range<usize>,
    /// No separator stands before it.
    pub is_glued: bool,
    /// How many `/`, `.` and `:` stand before it, each of which begins a narrower part of the name.
    pub part: usize,
}

/// `ZoneTemp` and `RMBathroom` are two atoms each.
pub fn atoms(name: &str) -> Vec<Atom> {
    let mut atoms: Vec<Atom> = Vec::new();
    let mut part = 0;
    // The letter just before this one, unless a separator stands between.
    let mut before: Option<char> = None;
    for (at, letter) in name.char_indices() {
        if !letter.is_alphanumeric() {
            if matches!(letter, '/' | '.' | ':' | '\\' | '\'') {
                part += 1;
            }
            before = None;
            continue;
        }
        let is_number = letter.is_ascii_digit();
        let begins_atom = match before {
            Some(before) => before.is_ascii_digit() != is_number || begins_word(before, &name[at..]),
            None => true,
        };
        if begins_atom {
            atoms.push(Atom { text: String::new(), is_number, span: at..at, is_glued: before.is_some(), part });
        }
        before = Some(letter);
        if let Some(atom) = atoms.last_mut() {
            push_folded(&mut atom.text, letter);
            atom.span.end = at + letter.len_utf8();
        }
    }
    atoms
}

/// A capital begins a word after a small letter, or before two small letters.
fn begins_word(before: char, rest: &str) -> bool {
    let mut letters = rest.chars();
    if !letters.next().is_some_and(char::is_uppercase) {
        return false;
    }
    before.is_lowercase()
        || letters.next().is_some_and(char::is_lowercase) && letters.next().is_some_and(char::is_lowercase)
}

fn push_folded(text: &mut String, letter: char) {
    for small in letter.to_lowercase() {
        match small {
            'ä' => text.push_str("ae"),
            'ö' => text.push_str("oe"),
            'ü' => text.push_str("ue"),
            'ß' => text.push_str("ss"),
            '₂' => text.push('2'),
            _ => text.push(small),
        }
    }
}

/// The atoms' texts with nothing between them.
pub fn joined(atoms: &[Atom]) -> String {
    atoms.iter().map(|atom| atom.text.as_str()).collect()
}

pub fn has_number(atoms: &[Atom]) -> bool {
    atoms.iter().any(|atom| atom.is_number)
}

/// A run of atoms as it is written in the text that they come from.
pub fn written<'a>(text: &'a str, atoms: &[Atom], run: &Range<usize>) -> &'a str {
    &text[atoms[run.start].span.start..atoms[run.end - 1].span.end]
}

/// `7` for `007`.
pub fn without_zeros(digits: &str) -> &str {
    let rest = digits.trim_start_matches('0');
    if rest.is_empty() { "0" } else { rest }
}
