//! Why a list cannot be read at all, and why one row of it is skipped.

use crate::meaning::EncodingError;
use crate::period::PeriodError;

pub const MAX_BYTES: usize = 32 << 20;
/// What the sheets of one workbook may unpack to.
pub const MAX_UNPACKED_BYTES: usize = 128 << 20;
pub const MAX_CELLS: usize = 2_000_000;

#[derive(Debug, PartialEq, thiserror::Error)]
#[error("{file}: {cause}")]
pub struct ListError {
    pub(super) file: String,
    pub(super) cause: Cause,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Cause {
    #[error("the file is empty")]
    Empty,
    #[error("the file is larger than {} MB", MAX_BYTES >> 20)]
    TooLarge,
    #[error(
        "this workbook has a password, or is in Excel's old format: save it as .xlsx, .ods or CSV, with no password"
    )]
    OldWorkbook,
    #[error("the workbook is damaged, or not fully copied: {0}")]
    DamagedWorkbook(String),
    #[error("the workbook unpacks to more than {} MB or {MAX_CELLS} cells", MAX_UNPACKED_BYTES >> 20)]
    LargeWorkbook,
    #[error(
        "this is {0}, which names no rooms: make a point list of it with `roomtwin draft`. \
         To have the file ignored, begin its name with _"
    )]
    GatewayExport(&'static str),
    #[error("this is not text: save it as CSV UTF-8")]
    NotText,
    #[error("line {0} is in another encoding than the rest: save the file again as CSV UTF-8")]
    MixedEncodings(usize),
    #[error(
        "no header row was found. A point list has the columns topic, room or device, and quantity; \
         a zone list has zone and room; a room list has room, and number or name. To have the file ignored, begin its name with _"
    )]
    NoHeader,
    #[error("line {line}: the header has no column {column}")]
    MissingColumn { line: usize, column: &'static str },
    #[error("line {line}: the columns {first:?} and {second:?} mean the same, so remove or rename one")]
    RepeatedColumn { line: usize, first: String, second: String },
    #[error("line {0}: a quotation mark is opened and never closed")]
    OpenQuote(usize),
}

/// Cells are quoted as excerpts.
#[derive(Debug, thiserror::Error)]
pub enum RowError {
    #[error("{0} has no column: put quotes around a cell that holds the separator")]
    ExtraCell(String),
    #[error("{cell} is longer than {limit} bytes")]
    LongCell { cell: String, limit: usize },
    #[error("{0} is no point: write three numbers, such as (12.5 4.2 1.0)")]
    NoPoint(String),
    #[error("there is no {0}")]
    EmptyCell(&'static str),
    #[error("{0:?} is not one topic: for wildcards, use sensors.patterns in the configuration")]
    NotOneTopic(String),
    #[error("there is neither a room nor a device, nor equipment, a zone, a storey or a building")]
    NoPlace,
    #[error("the unit {unit:?} does not convert to {kept}, the unit of {quantity}")]
    WrongUnit { unit: String, kept: &'static str, quantity: String },
    #[error("the unit {unit:?} is unknown: give one that converts to {kept}")]
    UnknownUnit { unit: String, kept: &'static str },
    #[error("{0:?} is no Brick class of equipment, such as AHU, VAV, Boiler or Meter")]
    NoEquipmentClass(String),
    #[error(transparent)]
    Encoding(#[from] EncodingError),
    #[error(transparent)]
    Period(#[from] PeriodError),
}
