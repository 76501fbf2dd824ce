//! The header row.

use super::cells::as_it_looks;
use super::error::Cause;
use super::sheet::Row;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Topic,
    Room,
    Device,
    Quantity,
    Path,
    Unit,
    Id,
    Name,
    StaleAfter,
    Zone,
    Storey,
    Building,
    Equipment,
    EquipmentClass,
    Feeds,
    Scale,
    Offset,
    Invert,
    States,
    Number,
    Point,
    X,
    Y,
    Z,
    Door,
    /// It marks a list as a draft, in which a row may lack its room or quantity.
    Confidence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Points,
    Zones,
    Rooms,
    Equipment,
}

/// Titles in lower case and without separators.
const TITLES: [(&str, Column); 37] = [
    ("topic", Column::Topic),
    ("mqtttopic", Column::Topic),
    ("room", Column::Room),
    ("roomnumber", Column::Room),
    ("device", Column::Device),
    ("quantity", Column::Quantity),
    ("path", Column::Path),
    ("jsonpath", Column::Path),
    ("unit", Column::Unit),
    ("units", Column::Unit),
    ("id", Column::Id),
    ("pointid", Column::Id),
    ("name", Column::Name),
    ("staleafter", Column::StaleAfter),
    ("zone", Column::Zone),
    ("zonename", Column::Zone),
    ("storey", Column::Storey),
    ("story", Column::Storey),
    ("building", Column::Building),
    ("equipment", Column::Equipment),
    ("equipmentname", Column::Equipment),
    ("equipmentclass", Column::EquipmentClass),
    ("feeds", Column::Feeds),
    ("scale", Column::Scale),
    ("scalefactor", Column::Scale),
    ("offset", Column::Offset),
    ("invert", Column::Invert),
    ("inverted", Column::Invert),
    ("states", Column::States),
    ("confidence", Column::Confidence),
    ("number", Column::Number),
    ("newnumber", Column::Number),
    ("point", Column::Point),
    ("x", Column::X),
    ("y", Column::Y),
    ("z", Column::Z),
    ("door", Column::Door),
];

/// The starts of titles that promise an effect on values, each with the column that has that effect, if any has.
const MEANINGFUL: [(&str, &str); 11] = [
    ("factor faktor multipl gain divis divid scal skal slope resolution coefficient decimal ratio", "scale"),
    ("bias intercept calibration correction korrektur", "offset"),
    ("invert inverse negat revers polarity activelow", "invert"),
    ("statetext statemap enum mapping valuemap zust", "states"),
    ("uom einheit engunit engineeringunit unitcode unitof", "unit"),
    ("jsonkey jsonpointer pointer selector valuetemplate", "path"),
    ("timeout expire maxage stale", "stale_after"),
    ("serves served supplies", "feeds"),
    ("formula expression transform conver bitmask byteorder wordorder endian signed", ""),
    ("minvalue maxvalue minimum maximum lowlimit highlimit deadband", ""),
    ("enable disable ignore skip", ""),
];

/// A longer title is a remark, and no misspelling of ours.
const MAX_TITLE_BYTES: usize = 40;
/// A shorter title is one letter away from too many words.
const SHORTEST_TITLE_TO_SUGGEST: usize = 4;

/// The columns that say where a point belongs.
const PLACES: [Column; 6] =
    [Column::Room, Column::Device, Column::Equipment, Column::Zone, Column::Storey, Column::Building];

/// The columns by which a row of a room list picks its room.
const ROOM_PICKERS: [Column; 5] = [Column::Room, Column::Point, Column::X, Column::Door, Column::Device];
/// The columns that mean nothing in another kind of list.
const ROOM_LIST_ONLY: [Column; 6] = [Column::Number, Column::Point, Column::X, Column::Y, Column::Z, Column::Door];

#[derive(Debug)]
pub struct Header {
    pub line: usize,
    titles: Vec<String>,
    columns: Vec<Option<Column>>,
}

impl Header {
    pub fn read(Row { line, cells: titles }: Row) -> Result<Self, Cause> {
        let folded: Vec<String> = titles.iter().map(|title| fold_title(title)).collect();
        let mut header = Self { line, columns: titles.iter().map(|title| column_named(title)).collect(), titles };
        if header.kind() != Kind::Rooms {
            for column in &mut header.columns {
                column.take_if(|column| ROOM_LIST_ONLY.contains(column));
            }
        }
        let has_title = |title: &str| folded.iter().any(|found| found == title);
        if !header.has(Column::Topic) && has_title("objectname") && has_title("objecttype") {
            return Err(Cause::GatewayExport("a BACnet EDE file"));
        }
        if !header.has(Column::Topic) && has_title("address") && has_title("datapointtype") {
            return Err(Cause::GatewayExport("an ETS export of group addresses"));
        }
        // One known title may be there by chance, in a line above the table.
        if header.columns.iter().flatten().count() < 2 {
            return Err(Cause::NoHeader);
        }
        header.check()?;
        Ok(header)
    }

    pub fn kind(&self) -> Kind {
        if self.has(Column::Topic) || self.has(Column::Quantity) {
            Kind::Points
        } else if self.has(Column::Equipment) && (self.has(Column::Feeds) || self.has(Column::EquipmentClass)) {
            Kind::Equipment
        } else if self.has(Column::Zone) {
            Kind::Zones
        } else if self.has_any(&[Column::Number, Column::Name]) && self.has_any(&ROOM_PICKERS) {
            Kind::Rooms
        } else {
            Kind::Points
        }
    }

    fn check(&self) -> Result<(), Cause> {
        let line = self.line;
        let needed: &[(&str, bool)] = match self.kind() {
            Kind::Zones => &[("room", self.has(Column::Room))],
            Kind::Equipment | Kind::Rooms => &[],
            Kind::Points => &[
                ("topic", self.has(Column::Topic)),
                ("room or device", self.has_any(&PLACES)),
                ("quantity", self.has(Column::Quantity)),
            ],
        };
        for &(column, is_there) in needed {
            if !is_there {
                return Err(Cause::MissingColumn { line, column });
            }
        }
        for (index, &column) in self.columns.iter().enumerate() {
            if let Some(column) = column
                && let Some(first) = self.position(column)
                && first < index
            {
                let (first, second) = (self.titles[first].clone(), self.titles[index].clone());
                return Err(Cause::RepeatedColumn { line, first, second });
            }
        }
        Ok(())
    }

    /// Titles that are ignored although they look as if they should not be, each with the column that may be meant.
    pub fn suspect_titles(&self) -> Vec<(&str, Option<&'static str>)> {
        let mut suspects = Vec::new();
        for (title, column) in self.titles.iter().zip(&self.columns) {
            if column.is_some() || title.len() >= MAX_TITLE_BYTES {
                continue;
            }
            let folded = fold_title(title);
            if let Some(meant) = self.misspelt_title(&folded) {
                suspects.push((title.as_str(), Some(meant)));
            } else if self.kind() == Kind::Points
                && let Some(meant) = column_with_effect_of(&folded)
            {
                suspects.push((title.as_str(), if meant.is_empty() { None } else { Some(meant) }));
            }
        }
        suspects
    }

    /// The title of a column that the list lacks, if `folded` is one letter away from it.
    fn misspelt_title(&self, folded: &str) -> Option<&'static str> {
        // These are titles in their own right, though one letter away from ours.
        if matches!(folded, "state" | "status" | "store" | "date") {
            return None;
        }
        for (known, column) in TITLES {
            let is_of_use = self.kind() == Kind::Rooms || !ROOM_LIST_ONLY.contains(&column);
            let is_near = known.len() >= SHORTEST_TITLE_TO_SUGGEST && strsim::damerau_levenshtein(known, folded) == 1;
            if is_of_use && is_near && !self.has(column) {
                return Some(known);
            }
        }
        None
    }

    /// Nothing for an empty cell.
    pub fn cell<'a>(&self, cells: &'a [String], column: Column) -> Option<&'a str> {
        cells.get(self.position(column)?).map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub fn is_repeated_in(&self, cells: &[String]) -> bool {
        cells == self.titles
    }

    pub fn width(&self) -> usize {
        self.titles.len()
    }

    pub fn has(&self, column: Column) -> bool {
        self.position(column).is_some()
    }

    fn has_any(&self, columns: &[Column]) -> bool {
        columns.iter().any(|&column| self.has(column))
    }

    fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().position(|found| *found == Some(column))
    }
}

/// If a title promises an effect on values: the column that has that effect, or an empty text if none has.
fn column_with_effect_of(folded: &str) -> Option<&'static str> {
    for (starts, column) in MEANINGFUL {
        if starts.split(' ').any(|start| folded.starts_with(start)) {
            return Some(column);
        }
    }
    if folded.ends_with("factor") || folded.ends_with("faktor") {
        return Some("scale");
    }
    if matches!(folded, "min" | "max" | "bit" | "mask") {
        return Some("");
    }
    None
}

pub fn column_named(title: &str) -> Option<Column> {
    let folded = fold_title(title);
    TITLES.iter().find(|(known, _)| *known == folded).map(|&(_, column)| column)
}

pub fn fold_title(title: &str) -> String {
    as_it_looks(title).chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
