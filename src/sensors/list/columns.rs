//! The header row.

use super::error::Cause;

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
}

/// Titles in lower case and without separators.
const TITLES: [(&str, Column); 16] = [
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
];

#[derive(Debug)]
pub struct Header {
    pub line: usize,
    titles: Vec<String>,
    columns: Vec<Option<Column>>,
}

impl Header {
    /// Nothing if the cells are not those of a header.
    pub fn find(line: usize, titles: Vec<String>) -> Option<Self> {
        let column = |title: &String| TITLES.iter().find(|(known, _)| *known == fold(title)).map(|&(_, column)| column);
        let header = Self { line, columns: titles.iter().map(column).collect(), titles };
        (header.columns.iter().flatten().count() >= 2).then_some(header)
    }

    pub fn is_zone_list(&self) -> bool {
        self.has(Column::Zone) && !self.has(Column::Topic) && !self.has(Column::Quantity)
    }

    pub fn check(&self) -> Result<(), Cause> {
        let line = self.line;
        for (index, column) in self.columns.iter().enumerate().filter_map(|(index, column)| Some((index, (*column)?))) {
            if let Some(first) = self.position(column).filter(|&first| first < index) {
                let [first, second] = [first, index].map(|index| self.titles[index].clone());
                return Err(Cause::RepeatedColumn { line, first, second });
            }
        }
        let needed: &[(&str, bool)] = if self.is_zone_list() {
            &[("room", self.has(Column::Room))]
        } else {
            &[
                ("topic", self.has(Column::Topic)),
                ("room or device", self.has(Column::Room) || self.has(Column::Device)),
                ("quantity", self.has(Column::Quantity)),
            ]
        };
        needed.iter().find(|(_, has)| !has).map_or(Ok(()), |&(column, _)| Err(Cause::MissingColumn { line, column }))
    }

    /// Titles that are ignored, but are one slip away from a column that the list lacks.
    pub fn slips(&self) -> impl Iterator<Item = (&str, &'static str)> {
        let ignored =
            self.titles.iter().zip(&self.columns).filter(|(title, column)| column.is_none() && title.len() < 20);
        ignored.filter_map(|(title, _)| {
            let is_near = |known: &str| known.len() > 3 && strsim::damerau_levenshtein(known, &fold(title)) == 1;
            let (known, _) = TITLES.iter().find(|&&(known, column)| !self.has(column) && is_near(known))?;
            Some((title.as_str(), *known))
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

    fn has(&self, column: Column) -> bool {
        self.position(column).is_some()
    }

    fn position(&self, column: Column) -> Option<usize> {
        self.columns.iter().position(|found| *found == Some(column))
    }
}

fn fold(title: &str) -> String {
    title.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
