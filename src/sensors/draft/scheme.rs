//! Learns a site's naming scheme from all its names, with no labelled example.
//!
//! A *slot* is a place in the names, known by the word before it. Where nearly all the different numbers in a slot are
//! rooms of the model, the site puts room numbers there. Elsewhere a number equals a room's only by chance.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Vocabulary;
use super::atoms::{Atom, without_zeros};
use super::model_rooms::{ModelRooms, Number};

/// The share of a slot's numbers that must be rooms. A model always lacks a few.
const LEAST_ROOM_SHARE: f64 = 0.7;
/// One or two digits equal a room's number too easily.
const LEAST_SHARE_IF_SHORT: f64 = 0.9;
/// An unknown word that is in this share of at least so many names is the site's or the gateway's name.
const BOILERPLATE: (f64, usize) = (0.3, 20);

/// The word before a number, and how many numbers stand between them.
pub type Slot = (String, usize);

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

#[derive(Default)]
struct SlotCounts {
    numbers: FxHashSet<String>,
    rooms: FxHashSet<String>,
    /// How often it names the same room as a marked number beside it, and how often another.
    agrees: usize,
    disagrees: usize,
}

pub struct Scheme<'a> {
    model: &'a ModelRooms,
    vocabulary: &'a Vocabulary,
    /// In how many texts each run of letters is.
    word_counts: FxHashMap<&'a str, usize>,
    name_count: usize,
    slots: FxHashMap<Slot, SlotCounts>,
}

impl<'a> Scheme<'a> {
    /// Each point has several texts: its name, its description and its group.
    pub fn learn(points: &'a [[Vec<Atom>; 3]], model: &'a ModelRooms, vocabulary: &'a Vocabulary) -> Self {
        let mut scheme = Self {
            model,
            vocabulary,
            word_counts: FxHashMap::default(),
            name_count: points.len(),
            slots: FxHashMap::default(),
        };
        for atom in points.iter().flatten().flatten().filter(|atom| !atom.is_number) {
            *scheme.word_counts.entry(&atom.text).or_default() += 1;
        }
        for texts in points {
            let mentions = texts.each_ref().map(|atoms| scheme.mentions(atoms));
            let marked =
                mentions.iter().flatten().find(|it| it.is_marked && !it.rooms.is_empty()).map(|it| it.rooms.clone());
            for (atoms, mention) in
                texts.iter().zip(&mentions).flat_map(|(atoms, all)| all.iter().map(move |it| (atoms, it)))
            {
                let counts = scheme.slots.entry(mention.slot.clone()).or_default();
                let texts: Vec<&str> = atoms[mention.atoms.clone()].iter().map(|atom| atom.text.as_str()).collect();
                counts.numbers.insert(texts.join(" "));
                if !mention.rooms.is_empty() {
                    counts.rooms.insert(texts.join(" "));
                    counts.agrees += usize::from(marked.as_ref() == Some(&mention.rooms));
                    counts.disagrees += usize::from(marked.as_ref().is_some_and(|rooms| *rooms != mention.rooms));
                }
            }
        }
        scheme
    }

    pub fn is_boilerplate(&self, word: &str) -> bool {
        self.name_count >= BOILERPLATE.1 && self.count(word) as f64 >= BOILERPLATE.0 * self.name_count as f64
    }

    /// How many of the slot's numbers are rooms, and how many it has, if the site puts room numbers there.
    pub fn room_slot(&self, mention: &Mention, atoms: &[Atom]) -> Option<(usize, usize)> {
        let counts = self.slots.get(&mention.slot).filter(|_| !mention.is_excluded)?;
        let is_short = matches!(&atoms[mention.atoms.clone()], [only] if only.text.len() <= 2);
        // 1, 2, 3 are there in any list, whatever the rooms are called.
        let counts_up = || counts.numbers.iter().any(|number| matches!(without_zeros(number), "0" | "1" | "2"));
        let least = if is_short { LEAST_SHARE_IF_SHORT } else { LEAST_ROOM_SHARE };
        let is_room_slot = counts.rooms.len() as f64 >= least * counts.numbers.len() as f64
            && counts.disagrees * 4 <= counts.agrees
            && !(is_short && counts.agrees == 0 && counts_up());
        is_room_slot.then_some((counts.rooms.len(), counts.numbers.len()))
    }

    pub fn mentions(&self, atoms: &[Atom]) -> Vec<Mention> {
        let (mut mentions, mut at) = (Vec::new(), 0);
        while at < atoms.len() {
            let is_in_word = at > 0
                && atoms[at].is_glued
                && self.vocabulary.get(&(atoms[at - 1].text.clone() + &atoms[at].text)).is_some();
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
        let fits: Vec<_> = self
            .model
            .numbers_with(&atoms[at].text)
            .iter()
            .filter_map(|it| Some((it, self.fit(it, atoms, at)?)))
            .collect();
        let rank = |(number, run): &(&Number, Range<usize>)| {
            (run.len(), !number.is_contracted, number.digits == atoms[at].text)
        };
        let best = fits.iter().max_by_key(|fit| rank(fit));
        let run = best.map_or(at..at + 1, |(_, run)| run.clone());
        let mut rooms: Vec<usize> =
            fits.iter().filter(|fit| Some(rank(fit)) == best.map(rank)).map(|(it, _)| it.room).collect();

        // Letters that belong to the number, and that no room of the model has with these digits.
        let has_other_suffix =
            atoms.get(run.end).is_some_and(|next| next.is_glued && next.text.len() == 1 && !next.is_number);
        let has_other_prefix = run.start == at && atoms[at].is_glued && {
            let before = &atoms[at - 1].text;
            self.model.prefixes.contains(before.strip_prefix("rm").unwrap_or(before))
        };
        if has_other_prefix || has_other_suffix && self.model.has_suffixes {
            rooms.clear();
        }

        // A room's own letters may be the end of a longer run, as in `RMB210`.
        let own_prefix = best.and_then(|(number, _)| number.before.first()).map_or(0, |atom| atom.text.len());
        let rest_of_run =
            Some(&atoms[run.start].text).filter(|_| own_prefix > 0).map(|text| &text[..text.len() - own_prefix]);
        let between = atoms[..run.start].iter().rev().take_while(|atom| atom.is_number).count();
        let word_at = run.start.checked_sub(between + 1);
        let (word, between) = match rest_of_run.filter(|rest| !rest.is_empty()) {
            Some(rest) => (rest, 0),
            None => (word_at.map_or("", |index| &atoms[index].text), between),
        };
        // In `RM I203` a wing's letter stands between.
        let word_before =
            word_at.and_then(|index| index.checked_sub(1)).filter(|_| word.len() <= 2 && atoms[at].is_glued);
        let is_marked = between == 0
            && (self.is_marker(word)
                || word_before
                    .is_some_and(|index| self.is_marker(&atoms[index].text) && self.vocabulary.get(word).is_none()));
        let is_excluded = self.counts_something_else(atoms, word_at, between, &run);
        Mention {
            atoms: run,
            rooms,
            slot: (word.to_owned(), between),
            is_marked,
            is_approximate: has_other_suffix,
            is_excluded,
        }
    }

    /// The atoms of the name that are this room's number, if its first digits are those at `at`.
    fn fit(&self, number: &Number, atoms: &[Atom], at: usize) -> Option<Range<usize>> {
        let run = at.checked_sub(number.before.len())?..at + 1 + number.after.len();
        let (before, after) = (&atoms[run.start..at], atoms.get(at + 1..run.end)?);
        for (index, (ours, theirs)) in number.before.iter().zip(before).enumerate() {
            let rest = theirs.text.strip_suffix(&ours.text).filter(|_| index == 0 && atoms[at].is_glued);
            if ours.text != theirs.text
                && !rest.is_some_and(|rest| self.is_marker(rest) || self.is_likelier(rest, &theirs.text))
            {
                return None;
            }
        }
        for (index, (ours, theirs)) in number.after.iter().zip(after).enumerate() {
            let rest = theirs.text.strip_prefix(&ours.text).filter(|_| index + 1 == after.len() && !theirs.is_number);
            let is_same = if ours.is_number {
                without_zeros(&ours.text) == without_zeros(&theirs.text)
            } else {
                ours.text == theirs.text
            };
            // `101-T` is the temperature of 101, even if there is a room 101T.
            let is_apart = ours.is_glued && !theirs.is_glued;
            if is_apart || !is_same && !rest.is_some_and(|rest| self.is_likelier(rest, &theirs.text)) {
                return None;
            }
        }
        Some(run)
    }

    /// Whether a part of a run of letters is a word of the site rather than the whole run. `700ARVAV` is 700A's `RVAV`.
    fn is_likelier(&self, part: &str, whole: &str) -> bool {
        let is_known = |word| self.vocabulary.get(word).is_some();
        !is_known(whole) && (self.count(part) > self.count(whole) || part.len() > 2 && is_known(part))
    }

    fn count(&self, word: &str) -> usize {
        self.word_counts.get(word).copied().unwrap_or(0)
    }

    /// `RM`, also with the letters of a wing or the word before it written on.
    fn is_marker(&self, word: &str) -> bool {
        self.vocabulary.says(word, "room")
            || word.starts_with("rm") && word.len() <= 4 && self.vocabulary.get(word).is_none()
            || word.ends_with("room")
    }

    fn counts_something_else(
        &self,
        atoms: &[Atom],
        word_at: Option<usize>,
        between: usize,
        run: &Range<usize>,
    ) -> bool {
        let Some(index) = word_at else { return atoms.iter().all(|atom| atom.is_number) };
        let phrase = index
            .checked_sub(1)
            .and_then(|first| self.vocabulary.get(&(atoms[first].text.clone() + &atoms[index].text)));
        let Some(meaning) = phrase.or(self.vocabulary.get(&atoms[index].text)) else { return false };
        let is_plain = run.len() == 1;
        let is_plant = meaning.equipment.is_some_and(|class| !class.is_a("Terminal_Unit"));
        match meaning.words[..] {
            ["bus"] => is_plain && atoms[run.end..].iter().all(|atom| atom.is_number),
            ["number"] => between == 0 && is_plain,
            _ if is_plant => between == 0,
            // `Zone Temp 2` is a second sensor.
            [_, ..] => is_plain && atoms[run.start].text.len() <= 2 && atoms[run.start].part == atoms[index].part,
            [] => false,
        }
    }
}
