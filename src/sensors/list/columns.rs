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
        if header.columns.iter().flatten().count() < 2 {
            return Err(Cause::NoHeader);
        }
        header.check().map(|()| header)
    }

    pub fn kind(&self) -> Kind {
        if self.has(Column::Topic) || self.has(Column::Quantity) {
            Kind::Points
        } else if self.has(Column::Equipment) && (self.has(Column::Feeds) || self.has(Column::EquipmentClass)) {
            Kind::Equipment
        } else if self.has(Column::Zone) {
            Kind::Zones
        } else if (self.has(Column::Number) || self.has(Column::Name)) && ROOM_PICKERS.iter().any(|&it| self.has(it)) {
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
                ("room or device", PLACES.iter().any(|&place| self.has(place))),
                ("quantity", self.has(Column::Quantity)),
            ],
        };
        if let Some(&(column, _)) = needed.iter().find(|(_, has)| !has) {
            return Err(Cause::MissingColumn { line, column });
        }
        for (index, column) in self.columns.iter().enumerate().filter_map(|(index, column)| Some((index, (*column)?))) {
            if let Some(first) = self.position(column).filter(|&first| first < index) {
                let [first, second] = [first, index].map(|index| self.titles[index].clone());
                return Err(Cause::RepeatedColumn { line, first, second });
            }
        }
        Ok(())
    }

    /// Titles that are ignored although they look as if they should not be, each with the column that may be meant.
    pub fn slips(&self) -> impl Iterator<Item = (&str, Option<&'static str>)> {
        let ignored =
            self.titles.iter().zip(&self.columns).filter(|(title, column)| column.is_none() && title.len() < 40);
        ignored.filter_map(|(title, _)| {
            let folded = fold_title(title);
            // These are titles in their own right, though one letter away from ours.
            let is_slip = !matches!(folded.as_str(), "state" | "status" | "store" | "date");
            let is_near = |known: &str| is_slip && known.len() > 3 && strsim::damerau_levenshtein(known, &folded) == 1;
            let is_lacking =
                |column| !self.has(column) && (self.kind() == Kind::Rooms || !ROOM_LIST_ONLY.contains(&column));
            if let Some((known, _)) = TITLES.iter().find(|&&(known, column)| is_lacking(column) && is_near(known)) {
                return Some((title.as_str(), Some(*known)));
            }
            let promises = |starts: &str| starts.split(' ').any(|start| folded.starts_with(start));
            let meant = match MEANINGFUL.iter().find(|(starts, _)| promises(starts)) {
                Some((_, meant)) => *meant,
                None if folded.ends_with("factor") || folded.ends_with("faktor") => "scale",
                None if matches!(folded.as_str(), "min" | "max" | "bit" | "mask") => "",
                None => return None,
            };
            (self.kind() == Kind::Points).then_some((title.as_str(), Some(meant).filter(|meant| !meant.is_empty())))
        })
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

    fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().position(|found| *found == Some(column))
    }
}

pub fn column_named(title: &str) -> Option<Column> {
    let folded = fold_title(title);
    TITLES.iter().find(|(known, _)| *known == folded).map(|&(_, column)| column)
}

pub fn fold_title(title: &str) -> String {
    as_it_looks(title).chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
