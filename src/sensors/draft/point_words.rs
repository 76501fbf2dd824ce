//! The words that say what a point measures: its texts without what names its room, its equipment and the site.

use std::ops::Range;

use super::atoms::Atom;
use super::classes::{last_thing, names_thing};
use super::parsed_point::{DESCRIPTION, GROUP, NAME, ParsedPoint};
use super::rooms::RoomFinder;
use super::scheme::Scheme;
use super::vocabulary::Term;

#[derive(Default)]
pub struct PointWords {
    /// In the order group, name, description.
    pub said: Vec<&'static str>,
    /// They count only where nothing says more.
    pub weak: Vec<&'static str>,
    /// The terms that these words come from, to show in the row's reason.
    pub quoted: Vec<String>,
    /// A word that is not known stands before what is measured.
    pub has_unknown_qualifier: bool,
}

impl PointWords {
    pub fn of(point: &ParsedPoint, finder: &RoomFinder) -> Self {
        let name = own_terms(point, NAME, finder);
        let description = own_terms(point, DESCRIPTION, finder);
        let group = own_terms(point, GROUP, finder);
        let mut words = Self::default();
        // A group such as `Heating/Temperatures` may hold a CO2 sensor too.
        let own_thing = last_thing(&description).or(last_thing(&name));
        if own_thing.is_none() || last_thing(&group) == own_thing {
            words.add(&group, &point.atoms[GROUP], finder.scheme);
        }
        words.add(&name, &point.atoms[NAME], finder.scheme);
        words.add(&description, &point.atoms[DESCRIPTION], finder.scheme);
        words.said.extend(point.point.hint);
        words
    }

    fn add(&mut self, terms: &[Term], atoms: &[Atom], scheme: &Scheme) {
        for (index, term) in terms.iter().enumerate() {
            let next = terms.get(index + 1);
            let Some(meaning) = term.meaning else {
                if let Some(next) = next
                    && next.atoms.start <= term.atoms.end
                    && atoms[next.atoms.start].part == atoms[term.atoms.start].part
                    && names_thing(next)
                    && term.text.len() > 1
                    && !scheme.is_boilerplate(&term.text)
                {
                    self.has_unknown_qualifier = true;
                }
                continue;
            };
            if !meaning.is_weak {
                self.said.extend(&meaning.words);
            } else if next.is_none() {
                self.weak.extend(&meaning.words);
            } else {
                continue;
            }
            if !meaning.words.is_empty() && !self.quoted.contains(&term.text) {
                self.quoted.push(term.text.clone());
            }
        }
    }
}

/// The terms of one text that speak of the point itself.
fn own_terms<'v>(point: &ParsedPoint, text: usize, finder: &RoomFinder<'v>) -> Vec<Term<'v>> {
    let atoms = &point.atoms[text];
    let room_run = match &point.room.named_by {
        Some((room_text, run)) if *room_text == text => Some(run),
        _ => None,
    };
    // The runs of atoms that say where the point is.
    let mut places = Vec::from_iter(room_run);
    if text == NAME {
        for equipment in &point.equipment {
            places.push(&equipment.atoms);
        }
    }
    let long_name: &[String] = match point.room.room {
        Some(room) => &finder.model.long_names[room],
        None => &[],
    };

    let mut terms = Vec::new();
    for term in finder.vocabulary.terms(atoms) {
        let first_atom = &atoms[term.atoms.start];
        let is_before_room = room_run.is_some_and(|run| term.atoms.end == run.start);
        let is_word_for_room = is_before_room && finder.vocabulary.says(&term.text, "room");
        let is_in_place = places.iter().any(|place| is_part_of(&term, place));
        let is_room_name = long_name.contains(&first_atom.text) && !names_thing(&term);
        // The main group names a trade, such as heating, and says nothing of one point.
        let is_main_group = text == GROUP && first_atom.part == 0;
        if !(is_word_for_room || is_in_place || is_room_name || is_main_group) {
            terms.push(term);
        }
    }
    if text == NAME {
        terms.drain(..first_own_term(&terms, atoms, &places));
    }
    terms
}

/// A word that shares the last atom of a place, as in `700ARVAV`, still counts if it has a meaning of its own.
fn is_part_of(term: &Term, place: &Range<usize>) -> bool {
    if !place.contains(&term.atoms.start) {
        return false;
    }
    let Some(meaning) = term.meaning else { return true };
    place.end > term.atoms.end || meaning.is_weak || meaning.equipment.is_some()
}

/// The end of a name is all that counts, if it says enough: what follows the room and equipment, or its last two parts.
fn first_own_term(terms: &[Term], atoms: &[Atom], places: &[&Range<usize>]) -> usize {
    let last_part = atoms.last().map_or(0, |atom| atom.part);
    let first_parts: &[usize] = match places.iter().map(|place| atoms[place.end - 1].part).max() {
        Some(part_of_place) => &[part_of_place + 1, part_of_place],
        None => &[last_part.saturating_sub(1)],
    };
    for &first_part in first_parts {
        let start = terms.partition_point(|term| atoms[term.atoms.start].part < first_part);
        for term in &terms[start..] {
            if names_thing(term) || term.words().contains(&"command") || term.words().contains(&"alarm") {
                return start;
            }
        }
    }
    0
}
