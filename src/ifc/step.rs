//! An indexed IFC file, whose records are decoded on demand and from any thread.

use std::borrow::Cow;
use std::sync::Arc;

use ifc_lite_core::{AttributeValue, ColumnarEntityIndex, DecodedEntity, EntityDecoder, IfcType};
use rayon::prelude::*;

use super::scan::scan;
use super::text::{line_at, step_text, upper_case_keywords};
use super::{Fault, classes};

pub struct StepFile<'a> {
    text: Cow<'a, [u8]>,
    index: Arc<ColumnarEntityIndex>,
    roots: Vec<(u32, IfcType)>,
    /// The offsets of records that cannot be parsed.
    pub malformed: Vec<usize>,
    /// Metres for each length unit, if the file states its unit.
    pub length_unit: Option<f64>,
    radians_per_angle_unit: f64,
}

impl<'a> StepFile<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let mut text = step_text(bytes)?;
        let found = scan(&text);
        if found.has_lower_case {
            upper_case_keywords(text.to_mut());
        }
        // The mesher knows only the supertype, which has the same attributes.
        for keyword in found.flat_curves {
            text.to_mut()[keyword..keyword + 5].copy_from_slice(b"  IFC");
        }
        let index =
            ColumnarEntityIndex::from_owned_columns(found.ids, found.starts, found.lengths).or(Err(Fault::NotIfc))?;
        let mut file = Self {
            text,
            index: Arc::new(index),
            roots: found.roots,
            malformed: found.malformed,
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
        let mut decoder = self.decoder();
        let length = ifc_lite_core::extract_length_unit_scale(&mut decoder, project).ok();
        let length = length.filter(|metres| (1e-9..=1e6).contains(metres));
        let length = length.ok_or_else(|| Fault::LengthUnit { line: self.line_of(project) })?;
        let angle = ifc_lite_core::extract_plane_angle_to_radians(&mut decoder, project).unwrap_or(1.0);
        let assignment = self.get(project).and_then(|project| self.get(project.get_ref(8)?));
        let mut units =
            assignment.iter().flat_map(|list| references(list, 0)).filter_map(|id| self.decode(&decoder, id));
        let is_stated = units.any(|unit| unit.get(1).and_then(AttributeValue::as_enum) == Some("LENGTHUNIT"));
        (self.length_unit, self.radians_per_angle_unit) = (is_stated.then_some(length), angle);
        Ok(())
    }

    pub fn project(&self) -> Option<u32> {
        self.roots.iter().find(|(_, class)| *class == IfcType::IfcProject).map(|&(id, _)| id)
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

    /// As [`Self::get`], for many records in a row.
    pub fn decode(&self, decoder: &EntityDecoder, id: u32) -> Option<DecodedEntity> {
        let (start, end) = self.index.lookup(id)?;
        decoder.decode_at_uncached(start, end).ok()
    }

    pub fn has(&self, id: u32) -> bool {
        self.index.lookup(id).is_some()
    }

    /// The numbers of the records of some classes, in the file's order. See [`classes::is_looked_for`].
    pub fn ids(&self, wanted: impl Fn(&IfcType) -> bool) -> Vec<u32> {
        self.roots.iter().filter(|(_, class)| wanted(class)).map(|&(id, _)| id).collect()
    }

    /// Decodes records in parallel and keeps what `read` makes of each, in order.
    pub fn read<T: Send>(&self, ids: &[u32], read: impl Fn(DecodedEntity) -> Option<T> + Sync) -> Vec<T> {
        let decoded =
            ids.par_iter().with_min_len(64).map_init(|| self.decoder(), |decoder, &id| self.decode(decoder, id));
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

/// The records that an attribute refers to, be it one reference or a list.
pub fn references(entity: &DecodedEntity, attribute: usize) -> Vec<u32> {
    fn gather(value: &AttributeValue, found: &mut Vec<u32>) {
        match value {
            AttributeValue::EntityRef(id) => found.push(*id),
            AttributeValue::List(values) => values.iter().for_each(|value| gather(value, found)),
            AttributeValue::Typed { value, .. } => gather(value, found),
            _ => {}
        }
    }
    let mut found = Vec::new();
    entity.get(attribute).into_iter().for_each(|value| gather(value, &mut found));
    found
}

/// A text attribute without its padding, unless it is blank.
pub fn text(entity: &DecodedEntity, attribute: usize) -> Option<String> {
    let value = match entity.get(attribute)? {
        AttributeValue::Typed { value, .. } => value,
        plain => plain,
    };
    value.as_string().map(str::trim).filter(|text| !text.is_empty()).map(str::to_owned)
}
