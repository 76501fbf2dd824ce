//! Why readings cannot be exported or imported.

use std::io;
use std::path::PathBuf;

use roomtwin_history::HistoryError;
use roomtwin_sensors::Unusable;

#[derive(Debug, thiserror::Error)]
pub enum TransferError {
    #[error("{}: {cause}", path.display())]
    File { path: PathBuf, cause: Cause },
    #[error("{}:{line}: {cause}", path.display())]
    Line { path: PathBuf, line: u64, cause: Cause },
    #[error("cannot write the readings: {0}")]
    Output(#[from] io::Error),
    #[error(transparent)]
    History(#[from] HistoryError),
}

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error(transparent)]
    Csv(#[from] csv::Error),
    #[error("it is a workbook or an archive: save it as CSV")]
    Workbook,
    #[error("it is read twice, so it must be a file and not a pipe")]
    NotAFile,
    #[error(
        "its first lines have no header with a column of times, such as `time` or `timestamp`, and readings below it"
    )]
    NoHeader,
    #[error("it does not say whose values these are: name the point with --point")]
    NoPoint,
    #[error("it has a column of points, but none called `value`")]
    NoValues,
    #[error("--point is for a file with one column of values, and this one names its points: use --rename")]
    HasPoints,
    #[error("two columns are called {0:?}")]
    RepeatedColumn(String),
    #[error("the line has more cells than the header. Is a decimal comma not in quotes?")]
    TooManyCells,
    #[error("a value has no point, or its point's name is longer than {0} bytes")]
    BadName(usize),
    #[error("there are more than {0} points")]
    TooManyPoints(usize),
    #[error("the text is not in the encoding of the file's first lines: save the file as UTF-8")]
    Encoding,
    #[error("{0:?} is no date with a time of day")]
    Time(String),
    #[error("{0} is before 1990 or in the future")]
    ImplausibleTime(jiff::Timestamp),
    #[error("the time zone {0:?} is not that of --time-zone")]
    Zone(String),
    #[error("nothing shows whether {0:?} has the day or the month first: say so with --dates")]
    DateOrder(String),
    #[error("nothing shows whether {0:?} has a decimal comma: say so with --decimal")]
    DecimalMark(String),
    #[error("{point}: {cause}")]
    Value { point: String, cause: Unusable },
    #[error("write a line like `roomtwin,point=ID value=21.5 1772442900000000000`")]
    LineProtocol,
}

impl Cause {
    /// Whether it concerns only its own reading, so that the others can be imported without it.
    pub fn can_be_skipped(&self) -> bool {
        !matches!(self, Self::Io(_) | Self::Csv(_) | Self::TooManyPoints(_) | Self::DateOrder(_) | Self::DecimalMark(_))
    }
}
