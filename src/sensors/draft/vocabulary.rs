//! What the words of point names mean: `ontologies/abbreviations.tsv`, Brick's own words, and the user's additions.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::LazyLock;

use roomtwin_core::brick::{self, Class};
use rustc_hash::FxHashMap;

use super::DraftError;
use super::atoms::{Atom, atoms, joined};
use crate::list::{Cause, Row, Source, fold_title, is_blank};

/// Meanings that are no words of Brick. The table says what each is for.
const OWN_WORDS: [&str; 4] = ["room", "other", "number", "bus"];
/// As in `Zone Air CO2`.
const MAX_PHRASE_ATOMS: usize = 4;
/// Brick's shorter words, such as `On` and `DC`, turn up by chance. They count only if the table lists them.
pub const SHORTEST_BRICK_WORD: usize = 3;
/// Pairs of letters cover many an ordinary word by chance, so the words of a compound must be longer on average.
const LEAST_MEAN_WORD_BYTES: f64 = 2.5;
/// A shorter word at the end of an unknown one is there by chance.
const SHORTEST_WORD_AT_END: usize = 4;
/// A longer run of letters is not taken apart.
const MAX_COMPOUND_BYTES: usize = 48;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Meaning {
    pub words: Vec<&'static str>,
    /// It counts only as the last word of a name, and where nothing says more.
    pub is_weak: bool,
    pub equipment: Option<&'static Class>,
}

pub struct Vocabulary {
    meanings: FxHashMap<String, Meaning>,
}

/// One word or phrase of a name.
pub struct Term<'a> {
    pub text: String,
    pub meaning: Option<&'a Meaning>,
    /// The index of its first atom, and that after its last.
    pub atoms: Range<usize>,
}

impl Term<'_> {
    /// None if the term is not known.
    pub fn words(&self) -> &[&'static str] {
        match self.meaning {
            Some(meaning) => &meaning.words,
            None => &[],
        }
    }
}

/// All that a meaning may hold, in lower case.
static WORDS: LazyLock<BTreeSet<String>> = LazyLock::new(|| {
    let mut words = BTreeSet::from(OWN_WORDS.map(String::from));
    for class in brick::classes() {
        // Looking it up resolves an alias.
        if brick::class(class.name).is_some_and(|class| class.is_a("Point")) {
            words.extend(class.name.split('_').map(str::to_lowercase));
        }
    }
    words
});

impl Default for Vocabulary {
    fn default() -> Self {
        let mut vocabulary = Self { meanings: FxHashMap::default() };
        for word in WORDS.iter() {
            if word.len() >= SHORTEST_BRICK_WORD && !OWN_WORDS.contains(&word.as_str()) {
                vocabulary.meanings.insert(joined(&atoms(word)), Meaning { words: vec![word], ..Meaning::default() });
            }
        }
        for [means, spellings] in brick::rows(include_str!("../../../ontologies/abbreviations.tsv")) {
            let added = vocabulary.add(spellings, means);
            debug_assert_eq!(added, Ok(()));
        }
        vocabulary
    }
}

impl Vocabulary {
    /// Adds a table with the columns `abbreviation` and `means`. An empty meaning takes an abbreviation out.
    pub fn extend(&mut self, bytes: &[u8]) -> Result<(), DraftError> {
        let source = Source::open(bytes)?;
        let header = |row: Row| {
            let column = |start: &str| row.cells.iter().position(|title| fold_title(title).starts_with(start));
            column("abbreviation").zip(column("mean")).ok_or(Cause::NoHeader)
        };
        let table = source.first_table(header).ok_or(DraftError::NoAbbreviations)?;
        let (abbreviation, means) = table.header;
        for row in table.rows {
            let row = row?;
            if !is_blank(&row)
                && let Err(word) = self.add(row.cell(abbreviation), row.cell(means))
            {
                return Err(DraftError::UnknownMeaning(row.line, word));
            }
        }
        Ok(())
    }

    /// The error is the word that is not known.
    fn add(&mut self, spellings: &str, means: &str) -> Result<(), String> {
        let mut meaning = Meaning { is_weak: means.starts_with('?'), ..Meaning::default() };
        if let Some(name) = means.strip_prefix("equipment ") {
            meaning.equipment = Some(brick::class(name).filter(|it| it.is_a("Equipment")).ok_or(name)?);
        } else if means != "-" {
            let words = means.trim_start_matches("brick:").to_lowercase();
            for word in words.split([' ', '_', '?']) {
                if !word.is_empty() {
                    meaning.words.push(WORDS.get(word).ok_or(word)?);
                }
            }
        }
        for spelling in spellings.split([',', ';']) {
            let spelling = joined(&atoms(spelling));
            if means.is_empty() {
                self.meanings.remove(&spelling);
            } else {
                self.meanings.insert(spelling, meaning.clone());
            }
        }
        Ok(())
    }

    pub(super) fn get(&self, text: &str) -> Option<&Meaning> {
        self.meanings.get(text)
    }

    pub(super) fn says(&self, text: &str, word: &str) -> bool {
        self.get(text).is_some_and(|meaning| meaning.words == [word])
    }

    /// The longest phrases first. A number is no term, unless it is part of one as in `CO2`.
    pub(super) fn terms(&self, atoms: &[Atom]) -> Vec<Term<'_>> {
        let (mut terms, mut start) = (Vec::new(), 0);
        while start < atoms.len() {
            if atoms[start].is_number {
                start += 1;
                continue;
            }
            if let Some(phrase) = self.longest_phrase(atoms, start) {
                start = phrase.atoms.end;
                terms.push(phrase);
                continue;
            }
            // Capitals in the wrong places, as in `CLGMiNFLO`, cut a compound in the wrong places.
            let run = atoms[start + 1..].iter().take_while(|atom| atom.is_glued && !atom.is_number).count() + 1;
            let whole = joined(&atoms[start..start + run]);
            let (parts, end) = if let Some(parts) = self.cover(&whole) {
                (parts, start + run)
            } else if let Some(parts) = self.cover(&atoms[start].text) {
                (parts, start + 1)
            } else {
                (self.known_ends(&atoms[start].text), start + 1)
            };
            for part in parts {
                terms.push(Term { text: part.to_owned(), meaning: self.get(part), atoms: start..end });
            }
            start = end;
        }
        terms
    }

    fn longest_phrase(&self, atoms: &[Atom], start: usize) -> Option<Term<'_>> {
        let last_end = atoms.len().min(start + MAX_PHRASE_ATOMS);
        for end in (start + 1..=last_end).rev() {
            let text = joined(&atoms[start..end]);
            if let Some(meaning) = self.get(&text) {
                return Some(Term { text, meaning: Some(meaning), atoms: start..end });
            }
        }
        None
    }

    /// A compound such as `ACTCLGSP` as the fewest known words.
    fn cover<'t>(&self, text: &'t str) -> Option<Vec<&'t str>> {
        if text.len() > MAX_COMPOUND_BYTES {
            return None;
        }
        // For each length, the best cover of that much of the text.
        let mut covers: Vec<Option<Vec<&str>>> = vec![None; text.len() + 1];
        covers[0] = Some(Vec::new());
        for end in 2..=text.len() {
            for start in 0..end - 1 {
                let (Some(before), Some(word)) = (&covers[start], text.get(start..end)) else { continue };
                let is_better = covers[end].as_ref().is_none_or(|best| before.len() + 1 < best.len());
                if is_better && self.get(word).is_some_and(|meaning| !meaning.is_weak) {
                    covers[end] = Some([&before[..], &[word]].concat());
                }
            }
        }
        let parts = covers.pop().flatten()?;
        if (text.len() as f64) < LEAST_MEAN_WORD_BYTES * parts.len() as f64 {
            return None;
        }
        Some(parts)
    }

    /// A known word at either end of the text, with the rest.
    fn known_ends<'t>(&self, text: &'t str) -> Vec<&'t str> {
        for length in (SHORTEST_WORD_AT_END..text.len().min(MAX_COMPOUND_BYTES)).rev() {
            for at in [length, text.len() - length] {
                let Some((head, tail)) = text.split_at_checked(at) else { continue };
                let is_known = |word: &str| word.len() == length && self.get(word).is_some();
                if is_known(head) || is_known(tail) {
                    // The rest is short, and would mean something only by chance.
                    return [head, tail].into_iter().filter(|word| word.len() >= SHORTEST_WORD_AT_END).collect();
                }
            }
        }
        vec![text]
    }
}
