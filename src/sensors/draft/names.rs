//! The names that a gateway exports: a plain table, a BACnet EDE file, or the group addresses of ETS.

use rustc_hash::FxHashSet;

use super::DraftError;
use super::error::MAX_NAMES;
use crate::list::xml::{self, Piece};
use crate::list::{Cause, Row, Source, as_it_looks, fold_title, is_blank};

/// What fits into a cell of a point list.
const MAX_TEXT_BYTES: usize = 512;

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

/// BACnet's object types that have a present value, with their codes.
const OBJECT_TYPES: [(&str, &str); 15] = [
    ("0", "analogInput"),
    ("1", "analogOutput"),
    ("2", "analogValue"),
    ("3", "binaryInput"),
    ("4", "binaryOutput"),
    ("5", "binaryValue"),
    ("13", "multiStateInput"),
    ("14", "multiStateOutput"),
    ("19", "multiStateValue"),
    ("23", "accumulator"),
    ("24", "pulseConverter"),
    ("45", "integerValue"),
    ("46", "largeAnalogValue"),
    ("48", "positiveIntegerValue"),
    ("54", "lightingOutput"),
];

/// KNX datapoint types, each with its unit and a word for what it holds.
const DATAPOINT_TYPES: [((u16, u16), &str, Option<&str>); 20] = [
    ((1, 5), "", Some("alarm")),
    ((1, 18), "", Some("occupancy")),
    ((1, 19), "", Some("contact")),
    ((5, 1), "%", None),
    ((7, 13), "lx", None),
    ((9, 1), "°C", None),
    ((9, 2), "ΔK", Some("differential")),
    ((9, 4), "lx", None),
    ((9, 5), "m/s", Some("wind")),
    ((9, 6), "Pa", None),
    ((9, 7), "%RH", None),
    ((9, 8), "ppm", None),
    ((9, 20), "mV", None),
    ((9, 21), "mA", None),
    ((9, 24), "kW", None),
    ((9, 27), "°F", None),
    ((13, 10), "Wh", None),
    ((13, 13), "kWh", None),
    ((14, 56), "W", None),
    ((14, 68), "°C", None),
];

/// All that is known of a point before it is drafted.
#[derive(Clone, Debug, Default)]
pub struct NamedPoint {
    pub topic: String,
    pub path: String,
    pub(super) name: String,
    pub(super) description: String,
    /// The names of the groups that ETS files it under.
    pub(super) group: String,
    /// The BACnet device that has it.
    pub(super) controller: String,
    pub(super) unit: String,
    pub(super) signal: Signal,
    pub(super) is_output: bool,
    /// A word that its data type implies.
    pub(super) hint: Option<&'static str>,
    pub(super) sample: Option<f64>,
    /// What a person must check of its topic.
    pub(super) doubt: &'static str,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Signal {
    #[default]
    Unknown,
    Analog,
    Binary,
    MultiState,
}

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
    if let Some(encoding) = source.text().and_then(|text| text.doubtful_encoding) {
        reader.notes.push(format!("the encoding cannot be told for sure, and was taken to be {encoding}"));
    }
    if let Some(text) = source.text().filter(|text| text.content.trim_start().starts_with('<')) {
        let titles = Titles(["name", "address", "dpts", "description"].map(String::from).into());
        reader.add_all(&titles, rows_of_xml(&text.content)?, templates)?;
    } else {
        for table in source.tables(Titles::read).into_iter().flatten() {
            let (titles, first) = table.header;
            reader.add_all(
                &titles,
                first.map(Ok).into_iter().chain(table.rows).take(2 * MAX_NAMES).collect::<Result<_, _>>()?,
                templates,
            )?;
        }
    }
    if reader.points.is_empty() {
        return Err(DraftError::NoNames);
    }
    for (lines, why) in [
        (reader.valueless, "are BACnet objects with no present value"),
        (reader.unusable, "have no topic, or too long a one"),
    ] {
        reader.notes.extend(
            lines
                .first()
                .map(|first| format!("{} rows are left out that {why}, the first on line {first}", lines.len())),
        );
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
    walked.map(|()| rows).map_err(|_| DraftError::NoNames)
}

/// Folded.
struct Titles(Vec<String>);

impl Titles {
    /// With the row itself if it is no header: ETS leaves that out unless it is asked for.
    fn read(row: Row) -> Result<(Self, Option<Row>), Cause> {
        let is_main_group = |cell: &String| cell.split_once("/-").is_some_and(|(main, _)| main.parse::<u8>().is_ok());
        let titles = match row.cells.iter().position(is_main_group) {
            Some(1) => "groupname address central unfiltered description datapointtype",
            Some(3) => "main middle sub address central unfiltered description datapointtype",
            _ => {
                let titles = Self(row.cells.iter().map(|title| fold_title(title)).collect());
                // A title above the table may be `Name: …` too, but has no second known column and stands beside a value.
                let known = TITLES.iter().filter(|(role, _)| titles.position(role).is_some()).count();
                let is_header = titles.position("topic").is_some()
                    || titles.position("name").is_some() && (known > 1 || row.line == 1 || row.cells.len() != 2);
                return if is_header { Ok((titles, None)) } else { Err(Cause::NoHeader) };
            }
        };
        Ok((Self(titles.split(' ').map(String::from).collect()), Some(row)))
    }

    /// Of a role in [`TITLES`], or of any other title.
    fn position(&self, role: &str) -> Option<usize> {
        let titles = TITLES.iter().find(|(known, _)| *known == role).map_or("", |(_, titles)| titles);
        titles.split_terminator(' ').chain([role]).find_map(|title| self.0.iter().position(|found| found == title))
    }

    fn cell<'a>(&self, row: &'a Row, role: &str) -> &'a str {
        self.position(role).and_then(|index| row.cells.get(index)).map_or("", String::as_str)
    }

    fn fill(&self, template: &str, row: &Row) -> Result<String, DraftError> {
        let (mut filled, mut rest) = (String::new(), template);
        while let Some((before, (placeholder, after))) =
            rest.split_once('{').and_then(|(before, rest)| Some((before, rest.split_once('}')?)))
        {
            filled += before;
            filled += match fold_title(placeholder).as_str() {
                "typename" if self.position("type").is_some() => {
                    object_type(self.cell(row, "type")).unwrap_or_default()
                }
                role if self.position(role).is_some() => self.cell(row, role),
                _ => return Err(DraftError::UnknownPlaceholder(placeholder.to_owned(), self.0.join(", "))),
            };
            rest = after;
        }
        Ok(filled + rest)
    }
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
        let is_header = |row: &Row| row.cells.iter().map(|cell| fold_title(cell)).eq(titles.0.iter().cloned());
        rows.retain(|row| !is_blank(row) && !is_header(row));
        if self.points.len() + rows.len() > MAX_NAMES {
            return Err(DraftError::TooManyNames);
        }
        let is_knx = titles.position("address").is_some() && titles.position("dpt").is_some();
        let topic = templates.topic.unwrap_or_else(|| self.usual_topic(titles, &rows, is_knx));
        let path = templates.path.or(titles.position("path").map(|_| "{path}")).unwrap_or_default();
        let mut groups = [String::new(), String::new()];
        for row in &rows {
            let cell = |role| titles.cell(row, role);
            if is_knx && cell("address").ends_with('-') {
                let name = row.cells.iter().find(|cell| !cell.is_empty()).cloned().unwrap_or_default();
                let is_main = cell("address").matches('-').count() + 1 == cell("address").split('/').count();
                groups = if is_main { [name, String::new()] } else { [groups[0].clone(), name] };
                continue;
            }
            let kind = object_type(cell("type"));
            if kind.is_none() && cell("type").parse::<u16>().is_ok() {
                self.valueless.push(row.line);
                continue;
            }
            let mut point = NamedPoint::on(&titles.fill(topic, row)?, &titles.fill(path, row)?);
            if point.topic.is_empty() || point.topic.len().max(point.path.len()) > MAX_TEXT_BYTES {
                self.unusable.push(row.line);
                continue;
            }
            point.describe(cell, kind.unwrap_or_default());
            point.group = shortened(&groups.join("/"));
            self.points.push(point);
        }
        Ok(())
    }

    fn usual_topic(&mut self, titles: &Titles, rows: &[Row], is_knx: bool) -> &'static str {
        if titles.position("topic").is_some() {
            return "{topic}";
        }
        let mut names = FxHashSet::default();
        let mut live = rows.iter().filter(|row| object_type(titles.cell(row, "type")).is_some());
        let template = if is_knx {
            "knx/{address}"
        } else if titles.position("device").is_some() && !live.all(|row| names.insert(titles.cell(row, "name"))) {
            "{device}/{name}"
        } else {
            "{name}"
        };
        self.notes
            .push(format!("the file has no topics, so they are taken to be {template}; --topic gives your gateway's"));
        template
    }
}

impl NamedPoint {
    /// Named by its topic and path.
    pub(super) fn on(topic: &str, path: &str) -> Self {
        let is_reserved = |letter: char| matches!(letter, '+' | '#') || letter.is_control();
        let doubt = if topic.contains(is_reserved) {
            "a topic cannot hold + or #, so check what the gateway puts there"
        } else {
            ""
        };
        let name = shortened(&if path.is_empty() {
            topic.to_owned()
        } else {
            format!("{topic}/{}", path.trim_start_matches('/'))
        });
        Self { topic: topic.replace(is_reserved, "_"), path: path.to_owned(), name, doubt, ..Self::default() }
    }

    fn describe<'a>(&mut self, cell: impl Fn(&'static str) -> &'a str, object_type: &str) {
        self.description = shortened(&as_it_looks(cell("description")));
        match (cell("name"), cell("topic")) {
            ("", _) => {}
            (name, "") => self.name = shortened(name),
            (name, topic) if topic.contains(name) => {}
            (name, _) => self.description = shortened(format!("{name} {}", self.description).trim()),
        }
        (self.controller, self.unit) = (shortened(cell("device")), shortened(&as_it_looks(cell("unit"))));
        self.sample = cell("value").parse().ok();
        self.is_output = object_type.ends_with("Output");
        self.signal = match object_type {
            "" => Signal::Unknown,
            _ if object_type.starts_with("binary") => Signal::Binary,
            _ if object_type.starts_with("multiState") => Signal::MultiState,
            _ => Signal::Analog,
        };
        // `DPST-9-1` or `9.001`.
        let mut numbers =
            cell("dpt").split(|letter: char| !letter.is_ascii_digit()).filter_map(|it| it.parse::<u16>().ok());
        let (Some(main), sub) = (numbers.next(), numbers.next().unwrap_or(0)) else { return };
        self.signal = match main {
            1 => Signal::Binary,
            20 => Signal::MultiState,
            _ => Signal::Analog,
        };
        if let Some((_, unit, hint)) = DATAPOINT_TYPES.iter().find(|(known, ..)| *known == (main, sub)) {
            self.hint = *hint;
            if self.unit.is_empty() {
                self.unit = (*unit).to_owned();
            }
        }
    }
}

fn object_type(cell: &str) -> Option<&'static str> {
    let folded = fold_title(cell);
    OBJECT_TYPES.iter().find(|(code, name)| *code == cell || name.eq_ignore_ascii_case(&folded)).map(|(_, name)| *name)
}

/// To half a cell, since it may grow when its letters are composed.
fn shortened(text: &str) -> String {
    text[..text.floor_char_boundary(MAX_TEXT_BYTES / 2)].replace(char::is_control, " ")
}
