//! The card layout of an IGES file: 80 columns, in numbered sections.

use std::fmt::{Display, Write};

use roomtwin_core::part21::Real;

/// A line's number has seven columns.
const MOST_LINES: usize = 9_999_999;
const NO_DATE: &str = "19700101.000000";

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
        let _ = writeln!(self.text, "{line:72}{letter}{:7}", self.lines);
    }
}

impl File {
    pub fn add(&mut self, (class, form): Kind, standing: Standing, mut values: Values) -> Pointer {
        let (pointer, first) = (self.directory.lines + 1, self.parameters.lines + 1);
        values.0.insert(0, format!("{class},"));
        for line in values.lines(64) {
            self.parameters.push('P', &format!("{line:65}{pointer:7}"));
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
        global_values().lines(72).iter().for_each(|line| global.push('G', line));
        let (directory, parameters) = (self.directory, self.parameters);
        end.push('T', &format!("S{:7}G{:7}D{:7}P{:7}", start.lines, global.lines, directory.lines, parameters.lines));
        let fits = directory.lines.max(parameters.lines) <= MOST_LINES;
        fits.then(|| [start, global, directory, parameters, end].map(|section| section.text).concat())
    }
}

fn global_values() -> Values {
    let names =
        Values::default().text(",").text(";").text("building").text("building").text("roomtwin").text("roomtwin");
    let precision = names.with([32, 38, 6, 308, 15]).text("building");
    let metres = precision.reals([1.0]).with([6]).text("M").with([1]).reals([0.001]);
    let accuracy = metres.text(NO_DATE).reals([1e-6, 0.0]);
    // No author, no organisation, version 5.3, no drafting standard.
    accuracy.with(["", "", "11", "0"]).text(NO_DATE)
}
