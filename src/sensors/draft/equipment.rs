//! The equipment that a name mentions, such as `AHU2` and `VAV-214`.

use std::ops::Range;

use roomtwin_core::brick::Class;

use super::Vocabulary;
use super::atoms::{Atom, has_number};

pub struct Equipment {
    pub class: &'static Class,
    pub atoms: Range<usize>,
    /// It serves one room or a few, as a VAV box does. All else is plant.
    pub is_terminal: bool,
}

/// In the order of the name. A word with no number after it names no single piece.
pub fn equipment_in(atoms: &[Atom], vocabulary: &Vocabulary) -> Vec<Equipment> {
    let mut found = Vec::new();
    for term in vocabulary.terms(atoms) {
        let Some(class) = term.meaning.and_then(|meaning| meaning.equipment) else { continue };
        let part = atoms[term.atoms.start].part;
        let mut end = term.atoms.end;
        while end < atoms.len() && atoms[end].part == part {
            let atom = &atoms[end];
            let is_before_digits = atoms.get(end + 1).is_some_and(|next| next.is_number && next.is_glued);
            let is_letter_of_number = atom.text.len() == 1 && (is_before_digits || atom.is_glued);
            if !atom.is_number && !is_letter_of_number {
                break;
            }
            end += 1;
        }
        if has_number(&atoms[term.atoms.end..end]) {
            found.push(Equipment { class, atoms: term.atoms.start..end, is_terminal: class.is_a("Terminal_Unit") });
        }
    }
    found
}
