//! An indexed IFC file, whose records are decoded on demand and from any thread.

use std::borrow::Cow;
use std::sync::Arc;

use bytes::Bytes;
use ifc_lite_core::{AttributeValue, ColumnarEntityIndex, DecodedEntity, EntityDecoder, IfcType};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::attributes::ifc_rel_defines;
use super::scan::scan;
use super::text::{line_at, shorten_record_numbers, step_text, upper_case_keywords};
use super::{Fault, classes, units};

/// m. From a nanometre to a thousand kilometres. A length unit outside this is a fault in the file.
const LENGTH_UNITS: std::ops::RangeInclusive<f64> = 1e-9..=1e6;
/// Each task makes a decoder of its own, which is not worth it for fewer records.
const LEAST_RECORDS_PER_TASK: usize = 64;

pub struct StepFile {
    text: Bytes,
    index: Arc<ColumnarEntityIndex>,
    /// Each with its place in `classes`.
    roots: Vec<(u32, usize)>,
    /// Those of the roots. There are few, and it is slow to ask a class for its supertypes.
    classes: Vec<IfcType>,
    /// The offsets of records that cannot be parsed.
    pub malformed: Vec<usize>,
    /// The offsets of records whose number a later one has too.
    pub repeated: Vec<usize>,
    /// Metres for each length unit, if the file states its unit.
    pub length_unit: Option<f64>,
    radians_per_angle_unit: f64,
}

impl StepFile {
    pub fn open(bytes: Bytes) -> Result<Self, Fault> {
        let mut text = step_text(&bytes)?;
        let mut found = scan(&text);
        if found.has_huge_numbers {
            shorten_record_numbers(text.to_mut(), &found.ids);
            found = scan(&text);
        }
        let repeated = found.take_repeated();
        if found.has_lower_case {
            upper_case_keywords(text.to_mut());
        }
        // The mesher knows only the supertype, which has the same attributes.
        for keyword in found.flat_curves {
            text.to_mut()[keyword..keyword + 5].copy_from_slice(b"  IFC");
        }
        let index =
            ColumnarEntityIndex::from_owned_columns(found.ids, found.starts, found.lengths).or(Err(Fault::NotIfc))?;
        let (mut roots, mut classes, mut places) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (id, class) in found.roots {
            let place = *places.entry(class.clone()).or_insert(classes.len());
            if place == classes.len() {
                classes.push(class);
            }
            roots.push((id, place));
        }
        let mut file = Self {
            text: if let Cow::Owned(changed) = text { changed.into() } else { bytes.clone() },
            index: Arc::new(index),
            roots,
            classes,
            malformed: found.malformed,
            repeated,
            length_unit: None,
            radians_per_angle_unit: 1.0,
        };
        if let Some(project) = file.project() {
            file.read_units(project)?;
        } else if file.ids(|class| *class == IfcType::IfcSpace || classes::is_element(class)).is_empty() {
            return Err(Fault::NotIfc);
        }
        Ok(file)
    }

    fn read_units(&mut self, project: u32) -> Result<(), Fault> {
        if let Some(unit) = units::assigned(self, "LENGTHUNIT") {
            let length = units::metres_in(self, &unit).filter(|metres| LENGTH_UNITS.contains(metres));
            self.length_unit = Some(length.ok_or_else(|| Fault::LengthUnit { line: self.line_of(project) })?);
        }
        if let Some(unit) = units::assigned(self, "PLANEANGLEUNIT") {
            self.radians_per_angle_unit = units::radians_in(self, &unit).unwrap_or(1.0);
        }
        Ok(())
    }

    pub fn project(&self) -> Option<u32> {
        self.ids(|class| *class == IfcType::IfcProject).first().copied()
    }

    pub fn metres_per_unit(&self) -> f64 {
        self.length_unit.unwrap_or(1.0)
    }

    /// A decoder with a cache of its own, for one thread.
    pub fn decoder(&self) -> EntityDecoder<'_> {
        let mut decoder = EntityDecoder::with_arc_columnar_index(&*self.text, self.index.clone());
        decoder.seed_unit_scales(self.metres_per_unit(), self.radians_per_angle_unit);
        decoder
    }

    /// The record with this number, unless it is missing or broken.
    pub fn get(&self, id: u32) -> Option<DecodedEntity> {
        self.decode(&self.decoder(), id)
    }

    /// The record that an attribute refers to.
    pub fn referred(&self, record: &DecodedEntity, attribute: usize) -> Option<DecodedEntity> {
        self.get(record.get_ref(attribute)?)
    }

    /// As [`Self::get`], for many records in a row.
    pub fn decode(&self, decoder: &EntityDecoder, id: u32) -> Option<DecodedEntity> {
        let (start, end) = self.index.lookup(id)?;
        decoder.decode_at_uncached(start, end).ok()
    }

    /// A record's text, which is empty if it is missing.
    pub fn bytes_of(&self, id: u32) -> &[u8] {
        self.index.lookup(id).map_or(&[], |(start, end)| &self.text[start..end])
    }

    /// Far quicker than decoding a record, which may hold thousands of points.
    pub fn class_of(&self, id: u32) -> Option<IfcType> {
        let record = self.bytes_of(id);
        let keyword = record.get(memchr::memchr(b'=', record)? + 1..memchr::memchr(b'(', record)?)?.trim_ascii();
        match str::from_utf8(keyword) {
            Ok(keyword) if !keyword.contains('/') => Some(IfcType::from_str(keyword)),
            _ => Some(self.get(id)?.ifc_type),
        }
    }

    /// The numbers that a record refers to, and any that its strings seem to. Nothing is decoded.
    pub fn mentions(&self, id: u32) -> impl Iterator<Item = u32> {
        let record = self.bytes_of(id);
        memchr::memchr_iter(b'#', record).skip(1).map(move |at| leading_number(&record[at + 1..]))
    }

    /// The records of a class or its subtypes that mention one of some things.
    pub fn mentioning(&self, class: IfcType, things: &FxHashSet<u32>) -> Vec<u32> {
        if things.is_empty() {
            return Vec::new();
        }
        let ids = self.ids(|found| found.is_subtype_of(class.clone()));
        ids.into_par_iter().filter(|&id| self.mentions(id).any(|other| things.contains(&other))).collect()
    }

    pub fn has(&self, id: u32) -> bool {
        self.index.lookup(id).is_some()
    }

    /// The numbers of the records of some classes, in the file's order. See [`classes::is_looked_for`].
    pub fn ids(&self, wanted: impl Fn(&IfcType) -> bool) -> Vec<u32> {
        let is_wanted: Vec<bool> = self.classes.iter().map(wanted).collect();
        self.roots.iter().filter(|&&(_, class)| is_wanted[class]).map(|&(id, _)| id).collect()
    }

    /// Decodes records in parallel and keeps what `read` makes of each, in order.
    pub fn read<T: Send>(&self, ids: &[u32], read: impl Fn(DecodedEntity) -> Option<T> + Sync) -> Vec<T> {
        let decoded = ids
            .par_iter()
            .with_min_len(LEAST_RECORDS_PER_TASK)
            .map_init(|| self.decoder(), |decoder, &id| self.decode(decoder, id));
        decoded.filter_map(|entity| read(entity?)).collect()
    }

    /// As [`Self::read`], for all records of one class.
    pub fn read_all<T: Send>(&self, class: IfcType, read: impl Fn(DecodedEntity) -> Option<T> + Sync) -> Vec<T> {
        self.read(&self.ids(|found| *found == class), read)
    }

    pub fn offset_of(&self, id: u32) -> usize {
        self.index.lookup(id).map_or(0, |(start, _)| start)
    }

    pub fn line_of(&self, id: u32) -> usize {
        self.line_at(self.offset_of(id))
    }

    /// Counts lines from the top, so it is only for the few faults that are reported.
    pub fn line_at(&self, offset: usize) -> usize {
        line_at(&self.text, offset)
    }
}

/// Too many digits wrap round, since they may be in a string.
fn leading_number(text: &[u8]) -> u32 {
    let mut number: u32 = 0;
    for &byte in text {
        if !byte.is_ascii_digit() {
            break;
        }
        number = number.wrapping_mul(10).wrapping_add(u32::from(byte - b'0'));
    }
    number
}

/// The records that an attribute refers to, be it one reference or a list.
pub fn references(entity: &DecodedEntity, attribute: usize) -> Vec<u32> {
    fn gather(value: &AttributeValue, found: &mut Vec<u32>) {
        match value {
            AttributeValue::EntityRef(id) => found.push(*id),
            AttributeValue::List(values) => {
                for value in values.iter() {
                    gather(value, found);
                }
            }
            AttributeValue::Typed { value, .. } => gather(value, found),
            _ => {}
        }
    }
    let mut found = Vec::new();
    if let Some(value) = entity.get(attribute) {
        gather(value, &mut found);
    }
    found
}

/// The things and the targets of an `IfcRelDefines`, or of an `IfcRelAssociates`, which has them in the same places.
pub fn related_and_relating(relation: &DecodedEntity) -> (Vec<u32>, Vec<u32>) {
    let things = references(relation, ifc_rel_defines::RELATED_OBJECTS);
    let targets = references(relation, ifc_rel_defines::RELATING_DEFINITION);
    (things, targets)
}

/// A text attribute without its padding, unless it is blank.
pub fn text(entity: &DecodedEntity, attribute: usize) -> Option<String> {
    let value = match entity.get(attribute)? {
        AttributeValue::Typed { value, .. } => value,
        plain => plain,
    };
    value.as_string().map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned)
}
