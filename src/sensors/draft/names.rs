//! The names that a gateway exports: a plain table, a BACnet EDE file, or the group addresses of ETS.

use rustc_hash::FxHashSet;

use super::codes::{datapoint_type, object_type, signal_of};
use super::error::MAX_NAMES;
use super::named_point::shortened;
use super::{DraftError, NamedPoint};
use crate::list::xml::{self, Piece};
use crate::list::{Cause, MAX_CELL_BYTES, Row, Source, as_it_looks, fold_title, is_blank};

/// Leaves room for blank rows and repeated headers among the names.
const MAX_ROWS: usize = 2 * MAX_NAMES;

/// What a column is for, and its titles, the likeliest first.
const TITLES: [(&str, &str); 11] = [
    ("topic", "topic mqtttopic"),
    (
        "name",
        "objectname name pointname groupname sub vendorgivenname tagname tag point label bezeichnung datenpunkt keyname",
    ),
    ("description", "description bacnetdescription objectdescription desc beschreibung comment kommentar notes"),
    ("unit", "unit units unitcode bacnetunit engunit engunits engineeringunits einheit uom"),
    ("path", "path jsonpath"),
    ("device", "deviceobjinstance deviceinstance deviceid"),
    ("type", "objecttype bacnetobjecttype bacnettypestr"),
    ("instance", "objectinstance instance"),
    ("address", "address groupaddress adresse gruppenadresse"),
    ("dpt", "datapointtype dpts dpt"),
    ("value", "value presentvalue sample"),
];

/// How a row's topic and path are made. `{name}` stands for the cell of that column.
#[derive(Default)]
pub struct Templates<'a> {
    pub topic: Option<&'a str>,
    pub path: Option<&'a str>,
}

/// With a note on each kind of row that was left out, and on what was assumed.
pub fn read_names(bytes: &[u8], templates: &Templates) -> Result<(Vec<NamedPoint>, Vec<String>), DraftError> {
    let source = Source::open(bytes)?;
    let mut reader = Reader::default();
    if let Some(encoding) = source.doubtful_encoding() {
        reader.notes.push(format!("the encoding cannot be told for sure, and was taken to be {encoding}"));
    }
    if let Some(text) = source.text()
        && text.content.trim_start().starts_with('<')
    {
        let titles = Titles(["name", "address", "dpts", "description"].map(String::from).into());
        reader.add_all(&titles, rows_of_xml(&text.content)?, templates)?;
    } else {
        for table in source.tables(Titles::read).into_iter().flatten() {
            let (titles, first_row) = table.header;
            let mut rows = Vec::from_iter(first_row);
            for row in table.rows.take(MAX_ROWS - rows.len()) {
                rows.push(row?);
            }
            reader.add_all(&titles, rows, templates)?;
        }
    }
    if reader.points.is_empty() {
        return Err(DraftError::NoNames);
    }
    for (lines, why) in [
        (reader.valueless, "are BACnet objects with no present value"),
        (reader.unusable, "have no topic, or too long a one"),
    ] {
        if let Some(first) = lines.first() {
            reader.notes.push(format!("{} rows are left out that {why}, the first on line {first}", lines.len()));
        }
    }
    Ok((reader.points, reader.notes))
}

/// ETS's XML as the rows of its CSV.
fn rows_of_xml(text: &str) -> Result<Vec<Row>, DraftError> {
    let (mut rows, mut depth) = (Vec::new(), 0_usize);
    let walked = xml::walk(text.as_bytes(), |piece| {
        match piece {
            Piece::Open(kind @ (b"GroupRange" | b"GroupAddress"), tag) => {
                let mut cells = ["Name", "Address", "DPTs", "Description"]
                    .map(|name| xml::attribute(tag, name).unwrap_or_default());
                if kind == b"GroupRange" {
                    cells[1] = if depth == 0 { "0/-/-" } else { "0/0/-" }.to_owned();
                    depth += 1;
                }
                rows.push(Row { line: rows.len() + 1, cells: cells.into() });
            }
            Piece::Close(b"GroupRange") => depth = depth.saturating_sub(1),
            _ => {}
        }
        Ok(())
    });
    if walked.is_err() {
        return Err(DraftError::NoNames);
    }
    Ok(rows)
}

/// Folded.
struct Titles(Vec<String>);

impl Titles {
    /// With the row itself if it is no header: ETS leaves that out unless it is asked for.
    fn read(row: Row) -> Result<(Self, Option<Row>), Cause> {
        let titles = match row.cells.iter().position(|cell| is_address_of_main_group(cell)) {
            Some(1) => "groupname address central unfiltered description datapointtype",
            Some(3) => "main middle sub address central unfiltered description datapointtype",
            _ => return Ok((Self::of_header(&row)?, None)),
        };
        Ok((Self(titles.split(' ').map(String::from).collect()), Some(row)))
    }

    fn of_header(row: &Row) -> Result<Self, Cause> {
        let titles = Self(row.cells.iter().map(|title| fold_title(title)).collect());
        // A title above the table may be `Name: …` too, but has no second known column and stands beside a value.
        let known_columns = TITLES.iter().filter(|(role, _)| titles.has(role)).count();
        let may_be_title = known_columns <= 1 && row.line != 1 && row.cells.len() == 2;
        if titles.has("topic") || (titles.has("name") && !may_be_title) { Ok(titles) } else { Err(Cause::NoHeader) }
    }

    /// Of a role in [`TITLES`], or of any other title.
    fn position(&self, role: &str) -> Option<usize> {
        let titles = TITLES.iter().find(|(known, _)| *known == role).map_or("", |(_, titles)| titles);
        for title in titles.split_terminator(' ').chain([role]) {
            if let Some(position) = self.0.iter().position(|found| found == title) {
                return Some(position);
            }
        }
        None
    }

    fn has(&self, role: &str) -> bool {
        self.position(role).is_some()
    }

    fn cell<'a>(&self, row: &'a Row, role: &str) -> &'a str {
        match self.position(role) {
            Some(column) => row.cell(column),
            None => "",
        }
    }

    fn are_repeated_in(&self, row: &Row) -> bool {
        row.cells.len() == self.0.len() && row.cells.iter().zip(&self.0).all(|(cell, title)| fold_title(cell) == *title)
    }

    fn fill(&self, template: &str, row: &Row) -> Result<String, DraftError> {
        let (mut filled, mut rest) = (String::new(), template);
        while let Some((before, opened)) = rest.split_once('{')
            && let Some((placeholder, after)) = opened.split_once('}')
        {
            filled += before;
            filled += match fold_title(placeholder).as_str() {
                "typename" if self.has("type") => object_type(self.cell(row, "type")).unwrap_or_default(),
                role if self.has(role) => self.cell(row, role),
                _ => return Err(DraftError::UnknownPlaceholder(placeholder.to_owned(), self.0.join(", "))),
            };
            rest = after;
        }
        Ok(filled + rest)
    }
}

/// `1/-/-`, or `1/-` in a project with two levels.
fn is_address_of_main_group(cell: &str) -> bool {
    cell.split_once("/-").is_some_and(|(main, _)| main.parse::<u8>().is_ok())
}

#[derive(Default)]
struct Reader {
    points: Vec<NamedPoint>,
    notes: Vec<String>,
    /// The lines that are left out.
    valueless: Vec<usize>,
    unusable: Vec<usize>,
}

impl Reader {
    fn add_all(&mut self, titles: &Titles, mut rows: Vec<Row>, templates: &Templates) -> Result<(), DraftError> {
        rows.retain(|row| !is_blank(row) && !titles.are_repeated_in(row));
        if self.points.len() + rows.len() > MAX_NAMES {
            return Err(DraftError::TooManyNames);
        }
        let is_knx = titles.has("address") && titles.has("dpt");
        let topic = templates.topic.unwrap_or_else(|| self.usual_topic(titles, &rows, is_knx));
        let path = templates.path.unwrap_or(if titles.has("path") { "{path}" } else { "" });
        let (mut main_group, mut middle_group) = ("", "");
        for row in &rows {
            let address = titles.cell(row, "address");
            if is_knx && address.ends_with('-') {
                let name = row.cells.iter().find(|cell| !cell.is_empty()).map_or("", String::as_str);
                let is_main = address.matches('-').count() + 1 == address.split('/').count();
                if is_main {
                    main_group = name;
                    middle_group = "";
                } else {
                    middle_group = name;
                }
                continue;
            }
            let type_cell = titles.cell(row, "type");
            if object_type(type_cell).is_none() && type_cell.parse::<u16>().is_ok() {
                self.valueless.push(row.line);
                continue;
            }
            let mut point = NamedPoint::on(&titles.fill(topic, row)?, &titles.fill(path, row)?);
            if point.topic.is_empty() || point.topic.len().max(point.path.len()) > MAX_CELL_BYTES {
                self.unusable.push(row.line);
                continue;
            }
            describe(&mut point, titles, row);
            point.group = shortened(&format!("{main_group}/{middle_group}"));
            self.points.push(point);
        }
        Ok(())
    }

    fn usual_topic(&mut self, titles: &Titles, rows: &[Row], is_knx: bool) -> &'static str {
        if titles.has("topic") {
            return "{topic}";
        }
        let template = if is_knx {
            "knx/{address}"
        } else if titles.has("device") && has_repeated_names(titles, rows) {
            "{device}/{name}"
        } else {
            "{name}"
        };
        self.notes
            .push(format!("the file has no topics, so they are taken to be {template}; --topic gives your gateway's"));
        template
    }
}

/// Among the BACnet objects that have a present value.
fn has_repeated_names(titles: &Titles, rows: &[Row]) -> bool {
    let mut names = FxHashSet::default();
    for row in rows {
        if object_type(titles.cell(row, "type")).is_some() && !names.insert(titles.cell(row, "name")) {
            return true;
        }
    }
    false
}

fn describe(point: &mut NamedPoint, titles: &Titles, row: &Row) {
    let cell = |role| titles.cell(row, role);
    point.description = shortened(&as_it_looks(cell("description")));
    match (cell("name"), cell("topic")) {
        ("", _) => {}
        (name, "") => point.name = shortened(name),
        (name, topic) if topic.contains(name) => {}
        (name, _) => point.description = shortened(format!("{name} {}", point.description).trim()),
    }
    point.controller = shortened(cell("device"));
    point.unit = shortened(&as_it_looks(cell("unit")));
    point.sample = cell("value").parse().ok();
    if let Some(object_type) = object_type(cell("type")) {
        point.is_output = object_type.ends_with("Output");
        point.signal = signal_of(object_type);
    }
    if let Some(datapoint_type) = datapoint_type(cell("dpt")) {
        point.signal = datapoint_type.signal;
        point.hint = datapoint_type.hint;
        if point.unit.is_empty() {
            point.unit = datapoint_type.unit.to_owned();
        }
    }
}
