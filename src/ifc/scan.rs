//! One pass over STEP text that finds where each record is.

use ifc_lite_core::{EntityScanner, IfcType};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::classes::is_looked_for;

const PIECE_BYTES: usize = 1 << 20;

/// Where the records of a file are.
#[derive(Default)]
pub struct Scan {
    pub ids: Vec<u32>,
    pub starts: Vec<u32>,
    pub lengths: Vec<u32>,
    /// The records that the model is read from, in the file's order. All others are reached through them.
    pub roots: Vec<(u32, IfcType)>,
    /// The offsets of records that cannot be parsed.
    pub malformed: Vec<usize>,
    pub has_lower_case: bool,
    pub has_huge_numbers: bool,
    /// The offsets of `Ifc2DCompositeCurve` keywords.
    pub flat_curves: Vec<usize>,
    /// Where the first record after this part starts.
    next: Option<usize>,
}

/// Scans pieces of the text in parallel.
pub fn scan(text: &[u8]) -> Scan {
    let record_after = |from: usize| memchr::memmem::find(&text[from..], b"\n#").map(|at| from + at + 1);
    let mut cuts = vec![EntityScanner::new(text).position()];
    while let Some(cut) =
        cuts.last().map(|last| last + PIECE_BYTES).filter(|&at| at < text.len()).and_then(record_after)
    {
        cuts.push(cut);
    }
    cuts.push(text.len());
    let pieces: Vec<Scan> = cuts.par_windows(2).map(|span| scan_part(text, span[0], span[1])).collect();

    let mut whole = Scan::default();
    let records = pieces.iter().map(|piece| piece.ids.len()).sum();
    for column in [&mut whole.ids, &mut whole.starts, &mut whole.lengths] {
        column.reserve(records);
    }
    for (number, (mut piece, span)) in pieces.into_iter().zip(cuts.windows(2)).enumerate() {
        // A cut may have fallen inside a record, string or comment.
        if number > 0 && whole.next != Some(span[0]) {
            piece = scan_part(text, whole.next.unwrap_or(text.len()), span[1]);
        }
        whole.ids.append(&mut piece.ids);
        whole.starts.append(&mut piece.starts);
        whole.lengths.append(&mut piece.lengths);
        whole.roots.append(&mut piece.roots);
        whole.malformed.append(&mut piece.malformed);
        whole.flat_curves.append(&mut piece.flat_curves);
        whole.has_lower_case |= piece.has_lower_case;
        whole.has_huge_numbers |= piece.has_huge_numbers;
        whole.next = piece.next;
    }
    whole.sort_by_id();
    whole
}

impl Scan {
    /// The offsets of the records whose number a later record has too. References lead to the later one.
    pub fn take_repeated(&mut self) -> Vec<usize> {
        let (mut offsets, mut ids) = (Vec::new(), FxHashMap::default());
        for at in 1..self.ids.len() {
            if self.ids[at - 1] == self.ids[at] {
                offsets.push(self.starts[at - 1] as usize);
                ids.insert(self.ids[at], false);
            }
        }
        if !ids.is_empty() {
            self.roots.reverse();
            self.roots.retain(|(id, _)| ids.get_mut(id).is_none_or(|is_seen| !std::mem::replace(is_seen, true)));
            self.roots.reverse();
        }
        offsets
    }

    /// The index would do this itself, on one thread. Records with the same number keep their order.
    fn sort_by_id(&mut self) {
        if self.ids.is_sorted() {
            return;
        }
        let mut rows: Vec<_> = (&self.ids, &self.starts, &self.lengths)
            .into_par_iter()
            .map(|(&id, &start, &length)| (id, start, length))
            .collect();
        rows.par_sort_unstable_by_key(|&(id, start, _)| u64::from(id) << 32 | u64::from(start));
        for (at, row) in rows.into_iter().enumerate() {
            (self.ids[at], self.starts[at], self.lengths[at]) = row;
        }
    }
}

fn scan_part(text: &[u8], from: usize, to: usize) -> Scan {
    let mut part = Scan::default();
    let mut classes: FxHashMap<&str, Option<IfcType>> = FxHashMap::default();
    let mut scanner = EntityScanner::new_at(text, from);
    while let Some((id, keyword, start, end)) = scanner.next_entity() {
        if start >= to {
            part.next = Some(start);
            break;
        }
        part.ids.push(id);
        part.starts.push(start as u32);
        part.lengths.push((end - start) as u32);
        if keyword.eq_ignore_ascii_case("IFC2DCOMPOSITECURVE") {
            part.flat_curves.push(keyword.as_ptr().addr() - text.as_ptr().addr());
        }
        let class = classes.entry(keyword).or_insert_with(|| {
            part.has_lower_case |= keyword.bytes().any(|byte| byte.is_ascii_lowercase());
            Some(IfcType::from_str(keyword)).filter(is_looked_for)
        });
        part.roots.extend(class.clone().map(|class| (id, class)));
    }
    part.has_huge_numbers = scanner.skipped_oversized_ids() > 0;
    part.malformed = scanner.malformed_record_starts().to_vec();
    part
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_inside_a_string_invents_no_record() {
        let lookalikes = "\n#7=IFCWALL($);".repeat(PIECE_BYTES / 5);
        let text = format!("DATA;\n#1=IFCSPACE('{lookalikes}');\n#2=IFCSLAB($);\nENDSEC;");
        assert_eq!(scan(text.as_bytes()).ids, [1, 2]);
    }
}
