//! The rows of a point list, and of a list of equipment.

use std::sync::Arc;

use roomtwin_core::brick;

use super::columns::Column;
use super::error::RowError;
use super::rows::Reader;
use super::sheet::Row;
use crate::meaning::{Encoding, Quantity, Unit};
use crate::topics::is_reserved_in_topic;
use crate::{HolderKind, Period};

/// Searching Brick's classes is slow, so it stops once a list has shown that it uses words of its own.
const MAX_ROWS_WITH_SUGGESTIONS: usize = 1000;
/// A misspelt quantity is not reported again within so many rows.
const ROWS_BETWEEN_SUGGESTIONS: usize = 100;

#[derive(Clone, Debug, PartialEq)]
pub struct PointRow {
    pub file: Arc<str>,
    pub line: usize,
    /// The encoding that its letters beyond ASCII were guessed to be in.
    pub code_page: Option<&'static str>,
    pub topic: String,
    pub path: Option<String>,
    pub room: Option<String>,
    pub device: Option<String>,
    pub holder: Option<(HolderKind, String)>,
    pub quantity: Quantity,
    pub unit: Option<&'static Unit>,
    pub encoding: Option<Encoding>,
    pub id: Option<String>,
    pub name: Option<String>,
    pub stale_after: Option<Period>,
}

/// What one row says of a piece of equipment. All its rows add up.
#[derive(Clone, Debug, PartialEq)]
pub struct EquipmentRow {
    pub file: Arc<str>,
    pub line: usize,
    pub name: String,
    pub class: Option<&'static str>,
    /// Names of rooms, zones and other equipment.
    pub feeds: Vec<String>,
    pub has_point: bool,
}

impl Reader<'_> {
    pub(super) fn add_point(&mut self, row: &Row) -> Result<(), RowError> {
        let point = self.point(row)?;
        self.warn_of_likely_mistakes(&point);
        self.list.points.push(point);
        if self.header.cell(&row.cells, Column::Equipment).is_some() {
            self.add_equipment(row, true)?;
        } else if self.header.cell(&row.cells, Column::Feeds).is_some() {
            self.warn("bad-row", row.line, "feeds is ignored, since the row names no equipment");
        }
        Ok(())
    }

    pub(super) fn add_equipment(&mut self, row: &Row, has_point: bool) -> Result<(), RowError> {
        let name = self.needed(row, Column::Equipment, "equipment")?;
        let mut class = None;
        if let Some(text) = self.cell(row, Column::EquipmentClass)? {
            match brick::class(&text.trim_start_matches("brick:").replace(' ', "_")) {
                Some(found) if found.is_a("Equipment") => class = Some(found.name),
                _ => self.warn("bad-row", row.line, &format!("{}; it is ignored", RowError::NoEquipmentClass(text))),
            }
        }
        // An air handler feeds more rooms than fit into the limit on other cells.
        let feeds = self.header.cell(&row.cells, Column::Feeds).map(super::cells::as_it_looks).unwrap_or_default();
        let separators: &[char] = if feeds.contains([';', '|', '\n']) { &[';', '|', '\n'] } else { &[','] };
        let feeds = feeds.split(separators).map(str::trim).filter(|name| !name.is_empty()).map(str::to_owned).collect();
        self.list.equipment.push(EquipmentRow {
            file: self.file.clone(),
            line: row.line,
            name,
            class,
            feeds,
            has_point,
        });
        Ok(())
    }

    fn point(&self, row: &Row) -> Result<PointRow, RowError> {
        let topic = self.needed(row, Column::Topic, "topic")?;
        if topic.contains(is_reserved_in_topic) {
            return Err(RowError::NotOneTopic(topic));
        }
        let is_draft = self.header.has(Column::Confidence);
        let (room, device) = (self.cell(row, Column::Room)?, self.cell(row, Column::Device)?);
        let holder = self.holder(row, room.is_some() || device.is_some())?;
        if room.is_none() && device.is_none() && holder.is_none() && !is_draft {
            return Err(RowError::NoPlace);
        }
        let quantity = match self.cell(row, Column::Quantity)? {
            Some(word) => Quantity::named(&word),
            None if is_draft => Quantity::named("Point"),
            None => return Err(RowError::EmptyCell("quantity")),
        };
        let unit = match self.cell(row, Column::Unit)? {
            Some(text) => unit_for(&quantity, &text)?,
            None => None,
        };
        let quantity = quantity.declared_in(unit);
        let cells = [
            self.cell(row, Column::Scale)?,
            self.cell(row, Column::Offset)?,
            self.cell(row, Column::Invert)?,
            self.cell(row, Column::States)?,
        ];
        let stale_after = self.cell(row, Column::StaleAfter)?.map(|text| text.parse::<Period>());
        Ok(PointRow {
            file: self.file.clone(),
            line: row.line,
            code_page: self.code_page,
            topic,
            path: self.cell(row, Column::Path)?,
            room,
            device,
            holder,
            encoding: Encoding::read(cells.each_ref().map(Option::as_deref), &quantity)?,
            quantity,
            unit,
            id: self.cell(row, Column::Id)?,
            name: self.cell(row, Column::Name)?,
            stale_after: stale_after.transpose()?,
        })
    }

    /// The narrowest that the row names. Beside a room, a zone or storey only says where that room is.
    fn holder(&self, row: &Row, has_room: bool) -> Result<Option<(HolderKind, String)>, RowError> {
        let columns = [
            (Column::Equipment, HolderKind::Equipment),
            (Column::Zone, HolderKind::Zone),
            (Column::Storey, HolderKind::Storey),
            (Column::Building, HolderKind::Building),
        ];
        for (column, kind) in columns {
            if let Some(name) = self.cell(row, column)? {
                return Ok(Some((kind, name)));
            }
            if has_room {
                break;
            }
        }
        Ok(None)
    }

    /// Warns of what works, but perhaps not as meant.
    fn warn_of_likely_mistakes(&mut self, point: &PointRow) {
        let word = &point.quantity.word;
        let mut recent = self.list.points.iter().rev().take(ROWS_BETWEEN_SUGGESTIONS);
        if !point.quantity.is_known()
            && word != "Point"
            && self.list.points.len() < MAX_ROWS_WITH_SUGGESTIONS
            && recent.all(|earlier| earlier.quantity.word != *word)
            && let Some(meant) = Quantity::meant_by(word)
        {
            let message = format!("{word:?} gives a plain point; is it meant to be {meant:?}?");
            self.warn("unknown-quantity", point.line, &message);
        }
        if let Some(encoding) = point.code_page
            && !point.topic.is_ascii()
        {
            let topic = &point.topic;
            let message =
                format!("the topic was read as {encoding}, as {topic:?}; if that is wrong, save the file as UTF-8");
            self.warn("guessed-encoding", point.line, &message);
        }
    }
}

/// An unknown unit is harmless only where nothing would be converted.
pub fn unit_for(quantity: &Quantity, text: &str) -> Result<Option<&'static Unit>, RowError> {
    if Unit::is_absent(text) {
        return Ok(None);
    }
    let named = Unit::named(text);
    let quantity = quantity.clone().declared_in(named);
    let Some(kept) = quantity.unit.map(|kept| kept.symbol) else { return Ok(named) };
    match (quantity.fitting_unit(text), named) {
        (Some(unit), _) => Ok(Some(unit)),
        (None, Some(_)) => {
            Err(RowError::WrongUnit { unit: text.to_owned(), kept, quantity: quantity.word.to_string() })
        }
        (None, None) => Err(RowError::UnknownUnit { unit: text.to_owned(), kept }),
    }
}
