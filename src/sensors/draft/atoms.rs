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
    let letters: Vec<(usize, char)> = name.char_indices().collect();
    let (mut atoms, mut part) = (Vec::<Atom>::new(), 0);
    for (index, &(at, letter)) in letters.iter().enumerate() {
        if !letter.is_alphanumeric() {
            part += usize::from(matches!(letter, '/' | '.' | ':' | '\\' | '\''));
            continue;
        }
        let before = index.checked_sub(1).map(|index| letters[index].1).filter(|before| before.is_alphanumeric());
        let begins_word = |before: char| {
            let is_small = |offset: usize| letters.get(index + offset).is_some_and(|(_, next)| next.is_lowercase());
            letter.is_uppercase() && (before.is_lowercase() || is_small(1) && is_small(2))
        };
        let is_number = letter.is_ascii_digit();
        if before.is_none_or(|before| before.is_ascii_digit() != is_number || begins_word(before)) {
            atoms.push(Atom { text: String::new(), is_number, span: at..at, is_glued: before.is_some(), part });
        }
        if let Some(atom) = atoms.last_mut() {
            push_folded(&mut atom.text, letter);
            atom.span.end = at + letter.len_utf8();
        }
    }
    atoms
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

/// `7` for `007`.
pub fn without_zeros(digits: &str) -> &str {
    let rest = digits.trim_start_matches('0');
    if rest.is_empty() { "0" } else { rest }
}
