//! Finds the numbers in a name, and the rooms of the model that each may stand for.

use std::cmp::Ordering;
use std::ops::Range;

use super::atoms::{Atom, without_zeros};
use super::model_rooms::{MAX_PREFIX_BYTES, Number};
use super::scheme::Scheme;
use super::vocabulary::{Meaning, SHORTEST_BRICK_WORD};

/// A number of so few digits counts sensors or floors as often as it names a room.
pub const SHORT_NUMBER_DIGITS: usize = 2;

/// A place in the names.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Slot {
    /// The last word before the number.
    pub word: String,
    pub numbers_between: usize,
}

/// A number in a name.
pub struct Mention {
    pub atoms: Range<usize>,
    /// Several if they have the same number.
    pub rooms: Vec<usize>,
    pub slot: Slot,
    /// It follows a word such as `room`.
    pub is_marked: bool,
    /// It differs from the room's number, as `511A` does from `511`.
    pub is_approximate: bool,
    /// What stands around it shows that it counts something else.
    pub is_excluded: bool,
}

impl Scheme<'_> {
    pub fn mentions(&self, atoms: &[Atom]) -> Vec<Mention> {
        let (mut mentions, mut at) = (Vec::new(), 0);
        while at < atoms.len() {
            let is_in_word = at > 0 && atoms[at].is_glued && self.meaning_of_pair(atoms, at - 1).is_some();
            if atoms[at].is_number && !is_in_word {
                let mention = self.mention(atoms, at);
                at = mention.atoms.end;
                mentions.push(mention);
            } else {
                at += 1;
            }
        }
        mentions
    }

    fn mention(&self, atoms: &[Atom], at: usize) -> Mention {
        let BestFit { run, mut rooms, prefix_bytes } = self.best_fit(atoms, at);

        // Letters that belong to the number, and that no room of the model has with these digits.
        let has_other_suffix =
            atoms.get(run.end).is_some_and(|next| next.is_glued && next.text.len() == 1 && !next.is_number);
        let has_other_prefix = run.start == at && atoms[at].is_glued && {
            let before = &atoms[at - 1].text;
            self.model.prefixes.contains(before.strip_prefix("rm").unwrap_or(before))
        };
        if has_other_prefix || (has_other_suffix && self.model.has_suffixes) {
            rooms.clear();
        }

        let between = atoms[..run.start].iter().rev().take_while(|atom| atom.is_number).count();
        let word_at = run.start.checked_sub(between + 1);
        // A room's own letters may be the end of a longer run, as in `RMB210`.
        let first_text = &atoms[run.start].text;
        let slot = if prefix_bytes > 0 && prefix_bytes < first_text.len() {
            Slot { word: first_text[..first_text.len() - prefix_bytes].to_owned(), numbers_between: 0 }
        } else if let Some(word_at) = word_at {
            Slot { word: atoms[word_at].text.clone(), numbers_between: between }
        } else {
            Slot { word: String::new(), numbers_between: between }
        };

        let mut is_marked = self.is_marker(&slot.word);
        // In `RM I203` a wing's letter stands between.
        if let Some(word_at @ 1..) = word_at
            && slot.word.len() <= MAX_PREFIX_BYTES
            && atoms[at].is_glued
            && self.is_marker(&atoms[word_at - 1].text)
            && self.vocabulary.get(&slot.word).is_none()
        {
            is_marked = true;
        }
        Mention {
            is_marked: is_marked && slot.numbers_between == 0,
            is_approximate: has_other_suffix,
            is_excluded: self.counts_something_else(atoms, word_at, slot.numbers_between, &run),
            atoms: run,
            rooms,
            slot,
        }
    }

    /// A longer number wins, then one that is written in full, then one with the same leading zeros.
    fn best_fit(&self, atoms: &[Atom], at: usize) -> BestFit {
        let mut best = BestFit { run: at..at + 1, rooms: Vec::new(), prefix_bytes: 0 };
        let mut best_rank = None;
        for number in self.model.numbers_with(&atoms[at].text) {
            let Some(run) = self.fit(number, atoms, at) else { continue };
            let rank = Some((run.len(), !number.is_contracted, number.digits == atoms[at].text));
            match rank.cmp(&best_rank) {
                Ordering::Less => continue,
                Ordering::Equal => {}
                Ordering::Greater => best.rooms.clear(),
            }
            best_rank = rank;
            best.run = run;
            best.rooms.push(number.room);
            best.prefix_bytes = number.before.first().map_or(0, |atom| atom.text.len());
        }
        best
    }

    /// The atoms of the name that are this room's number, if its first digits are those at `at`.
    fn fit(&self, number: &Number, atoms: &[Atom], at: usize) -> Option<Range<usize>> {
        let run = at.checked_sub(number.before.len())?..at + 1 + number.after.len();
        let (before, after) = (&atoms[run.start..at], atoms.get(at + 1..run.end)?);
        for (index, (ours, theirs)) in number.before.iter().zip(before).enumerate() {
            if ours.text == theirs.text {
                continue;
            }
            // Only the first letters may be the end of a longer run, and only if the digits are written onto them.
            if index > 0 || !atoms[at].is_glued {
                return None;
            }
            let rest = theirs.text.strip_suffix(&ours.text)?;
            if !self.is_marker(rest) && !self.is_likelier(rest, &theirs.text) {
                return None;
            }
        }
        for (index, (ours, theirs)) in number.after.iter().zip(after).enumerate() {
            // `101-T` is the temperature of 101, even if there is a room 101T.
            if ours.is_glued && !theirs.is_glued {
                return None;
            }
            let is_same = if ours.is_number {
                without_zeros(&ours.text) == without_zeros(&theirs.text)
            } else {
                ours.text == theirs.text
            };
            if is_same {
                continue;
            }
            // Only the last letters may be the start of a longer run.
            if index + 1 < after.len() || theirs.is_number {
                return None;
            }
            let rest = theirs.text.strip_prefix(&ours.text)?;
            if !self.is_likelier(rest, &theirs.text) {
                return None;
            }
        }
        Some(run)
    }

    /// Whether a part of a run of letters is a word of the site rather than the whole run. `700ARVAV` is 700A's `RVAV`.
    fn is_likelier(&self, part: &str, whole: &str) -> bool {
        if self.vocabulary.get(whole).is_some() {
            return false;
        }
        let is_known_word = part.len() >= SHORTEST_BRICK_WORD && self.vocabulary.get(part).is_some();
        is_known_word || self.count(part) > self.count(whole)
    }

    /// `RM`, also with the letters of a wing or the word before it written on.
    fn is_marker(&self, word: &str) -> bool {
        if self.vocabulary.says(word, "room") || word.ends_with("room") {
            return true;
        }
        let Some(wing) = word.strip_prefix("rm") else { return false };
        wing.len() <= MAX_PREFIX_BYTES && self.vocabulary.get(word).is_none()
    }

    /// What the atom at `first` means together with the next one, as in `CO2`.
    fn meaning_of_pair(&self, atoms: &[Atom], first: usize) -> Option<&Meaning> {
        self.vocabulary.get(&format!("{}{}", atoms[first].text, atoms[first + 1].text))
    }

    fn counts_something_else(
        &self,
        atoms: &[Atom],
        word_at: Option<usize>,
        between: usize,
        run: &Range<usize>,
    ) -> bool {
        let Some(index) = word_at else { return atoms.iter().all(|atom| atom.is_number) };
        let phrase = if index > 0 { self.meaning_of_pair(atoms, index - 1) } else { None };
        let Some(meaning) = phrase.or(self.vocabulary.get(&atoms[index].text)) else { return false };
        let is_plain = run.len() == 1;
        let is_plant = meaning.equipment.is_some_and(|class| !class.is_a("Terminal_Unit"));
        match meaning.words[..] {
            ["bus"] => is_plain && atoms[run.end..].iter().all(|atom| atom.is_number),
            ["number"] => between == 0 && is_plain,
            _ if is_plant => between == 0,
            // `Zone Temp 2` is a second sensor.
            [_, ..] => {
                let number = &atoms[run.start];
                is_plain && number.text.len() <= SHORT_NUMBER_DIGITS && number.part == atoms[index].part
            }
            [] => false,
        }
    }
}

/// The rooms whose number fits a place in a name best.
struct BestFit {
    run: Range<usize>,
    rooms: Vec<usize>,
    /// The length of the letters with which their number begins.
    prefix_bytes: usize,
}
