//! XML as a run of tags and text, without the prefixes of namespaces.

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use crate::list::error::Cause;

pub enum Piece<'a> {
    Open(&'a [u8], &'a BytesStart<'a>),
    Text(&'a str),
    Close(&'a [u8]),
}

pub fn walk(xml: &[u8], mut visit: impl FnMut(Piece) -> Result<(), Cause>) -> Result<(), Cause> {
    let mut reader = Reader::from_reader(xml);
    loop {
        match reader.read_event().map_err(damaged)? {
            Event::Start(tag) => visit(Piece::Open(tag.local_name().as_ref(), &tag))?,
            Event::Empty(tag) => {
                visit(Piece::Open(tag.local_name().as_ref(), &tag))?;
                visit(Piece::Close(tag.local_name().as_ref()))?;
            }
            Event::End(tag) => visit(Piece::Close(tag.local_name().as_ref()))?,
            Event::Text(text) => visit(Piece::Text(&text.unescape().map_err(damaged)?))?,
            Event::CData(text) => visit(Piece::Text(&String::from_utf8_lossy(&text)))?,
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

pub fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let mut attributes = tag.attributes();
    // The check for repeated names takes time in the square of their number.
    attributes.with_checks(false);
    let found = attributes.map_while(Result::ok).find(|it| it.key.local_name().as_ref() == name.as_bytes())?;
    Some(quick_xml::escape::unescape(str::from_utf8(&found.value).ok()?).ok()?.into_owned())
}

pub fn count(tag: &BytesStart, name: &str) -> Option<usize> {
    attribute(tag, name)?.parse().ok()
}
