//! The card layout of an IGES file: 80 columns, in numbered sections.

use std::fmt::{Display, Write};

use roomtwin_core::part21::Real;

/// A line's number has seven columns.
const MOST_LINES: usize = 9_999_999;
const NO_DATE: &str = "19700101.000000";
/// The columns of a line before its section's letter, and those of them that an entity's values may fill.
const TEXT_COLUMNS: usize = 72;
const PARAMETER_COLUMNS: usize = 64;
/// The bits of an integer, and the greatest exponent and the digits of a float and of a double.
const NUMBER_FORMATS: [u16; 5] = [32, 38, 6, 308, 15];
/// The format's code for metres.
const METRES: u8 = 6;
/// m. Lines have one weight, and this width.
const LINE_WIDTH: f64 = 0.001;
/// m. Coordinates are rounded to this.
const RESOLUTION: f64 = 1e-6;

/// The number of an entity's first line in the directory.
pub type Pointer = usize;

/// An entity's type and form.
pub type Kind = (u16, u8);

/// How an entity stands in the file.
#[derive(Clone, Copy)]
pub enum Standing {
    /// A shape of its own.
    Shown { level: usize, transform: Pointer },
    /// Neither a shape nor a part of one.
    Free,
    /// A part of another entity.
    Dependent,
    /// A part that is no geometry by itself, and only helps to define another entity.
    Definition,
}

#[derive(Default)]
pub struct File {
    directory: Section,
    parameters: Section,
}

#[derive(Default)]
struct Section {
    text: String,
    lines: usize,
}

/// The values of an entity, each followed by a comma.
#[derive(Default)]
pub struct Values(Vec<String>);

impl Values {
    pub fn with(mut self, values: impl IntoIterator<Item: Display>) -> Self {
        self.0.extend(values.into_iter().map(|value| format!("{value},")));
        self
    }

    pub fn reals(self, values: impl IntoIterator<Item = f64>) -> Self {
        self.with(values.into_iter().map(Real))
    }

    /// The format knows only ASCII.
    pub fn text(self, text: &str) -> Self {
        let ascii = text.replace(|character| !matches!(character, ' '..='~'), "_");
        self.with([format!("{}H{ascii}", ascii.len())])
    }

    /// Lines of at most a width, ending in a semicolon. Only a text too long for any line is broken.
    fn lines(mut self, width: usize) -> Vec<String> {
        if let Some(last) = self.0.last_mut() {
            last.replace_range(last.len() - 1.., ";");
        }
        let (mut lines, mut line) = (Vec::new(), String::new());
        for value in self.0 {
            if !line.is_empty() && line.len() + value.len() > width {
                lines.push(std::mem::take(&mut line));
            }
            line += &value;
            while line.len() > width {
                let rest = line.split_off(width);
                lines.push(std::mem::replace(&mut line, rest));
            }
        }
        lines.push(line);
        lines
    }
}

impl Section {
    fn push(&mut self, letter: char, line: &str) {
        self.lines += 1;
        let _ = writeln!(self.text, "{line:TEXT_COLUMNS$}{letter}{:7}", self.lines);
    }
}

impl File {
    pub fn add(&mut self, (class, form): Kind, standing: Standing, mut values: Values) -> Pointer {
        let (pointer, first) = (self.directory.lines + 1, self.parameters.lines + 1);
        values.0.insert(0, format!("{class},"));
        for line in values.lines(PARAMETER_COLUMNS) {
            self.parameters.push('P', &format!("{line:PARAMETER_COLUMNS$} {pointer:7}"));
        }
        let count = self.parameters.lines + 1 - first;
        let (level, transform, status) = match standing {
            Standing::Shown { level, transform } => (level, transform, "00000000"),
            Standing::Free => (0, 0, "00000000"),
            Standing::Dependent => (0, 0, "00010000"),
            Standing::Definition => (0, 0, "00010200"),
        };
        self.directory.push('D', &format!("{class:8}{first:8}{0:8}{0:8}{level:8}{0:8}{transform:8}{0:8}{status}", 0));
        self.directory.push('D', &format!("{class:8}{0:8}{0:8}{count:8}{form:8}{0:32}", 0));
        pointer
    }

    /// Gives nothing if there are more lines than can be numbered.
    pub fn finish(self) -> Option<String> {
        let (mut start, mut global, mut end) = (Section::default(), Section::default(), Section::default());
        start.push('S', "Room solids in metres, with Z up");
        for line in global_values().lines(TEXT_COLUMNS) {
            global.push('G', &line);
        }
        let (directory, parameters) = (self.directory, self.parameters);
        end.push('T', &format!("S{:7}G{:7}D{:7}P{:7}", start.lines, global.lines, directory.lines, parameters.lines));
        if directory.lines.max(parameters.lines) > MOST_LINES {
            return None;
        }
        Some([start.text, global.text, directory.text, parameters.text, end.text].concat())
    }
}

fn global_values() -> Values {
    let names =
        Values::default().text(",").text(";").text("building").text("building").text("roomtwin").text("roomtwin");
    let precision = names.with(NUMBER_FORMATS).text("building");
    let metres = precision.reals([1.0]).with([METRES]).text("M").with([1]).reals([LINE_WIDTH]);
    let accuracy = metres.text(NO_DATE).reals([RESOLUTION, 0.0]);
    // No author, no organisation, version 5.3, no drafting standard.
    accuracy.with(["", "", "11", "0"]).text(NO_DATE)
}
