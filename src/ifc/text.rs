//! From a file as people save it to whole STEP text in UTF-8.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use ifc_lite_core::step_encoding::step_string_literal_end;
use rustc_hash::FxHashMap;

use super::Fault;
use super::folding::unfold;

/// The largest model, unpacked.
pub const MAX_MODEL_BYTES: u64 = 2 << 30;
/// Real models pack 5 to 20 times. Small archives are let off.
const MAX_PACKING_RATIO: u64 = 100;
const ALWAYS_UNPACKED_BYTES: u64 = 16 << 20;

/// Unpacks and decodes a file, and checks that it is whole.
pub fn step_text(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Fault> {
    if bytes.len() as u64 > MAX_MODEL_BYTES {
        return Err(Fault::TooLarge { size: bytes.len() as u64, limit: MAX_MODEL_BYTES });
    }
    let mut text = if bytes.starts_with(b"PK") { Cow::Owned(unpack(bytes)?) } else { Cow::Borrowed(bytes) };
    if let Some(encoding) = wide_encoding(&text) {
        text = Cow::Owned(encoding.decode(&text).0.into_owned().into_bytes());
    }
    unfold(&mut text);
    let (wholeness, valid_bytes) =
        rayon::join(|| check_whole(&text), || encoding_rs::Encoding::utf8_valid_up_to(&text));
    wholeness?;
    if valid_bytes < text.len() {
        text = Cow::Owned(mend_legacy_bytes(&text));
    }
    Ok(text)
}

/// The line, counted from 1, of a place in the text.
pub fn line_at(text: &[u8], offset: usize) -> usize {
    memchr::memchr_iter(b'\n', &text[..offset]).count() + 1
}

/// Upper-cases keywords and enumeration values, but neither strings nor comments.
pub fn upper_case_keywords(text: &mut [u8]) {
    let mut at = next_code(text, 0);
    while at < text.len() {
        text[at].make_ascii_uppercase();
        at = next_code(text, at + 1);
    }
}

/// Gives each record number of more than 32 bits, which ifc-lite skips, an unused one that is written as long.
pub fn shorten_record_numbers(text: &mut [u8], sorted_ids: &[u32]) {
    let mut unused = (1..u32::MAX).rev().filter(|id| sorted_ids.binary_search(id).is_err());
    let mut given: FxHashMap<Vec<u8>, u32> = FxHashMap::default();
    let mut at = next_code(text, 0);
    while at < text.len() {
        if text[at] == b'#' {
            let count = text[at + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            let digits = &mut text[at + 1..at + 1 + count];
            if count > 0 && String::from_utf8_lossy(digits).parse::<u32>().is_err() {
                let id = *given.entry(digits.to_vec()).or_insert_with(|| unused.next().unwrap_or(0));
                digits.copy_from_slice(format!("{}{id:010}", "0".repeat(count - 10)).as_bytes());
            }
        }
        at = next_code(text, at + 1);
    }
}

/// The first place from `at` on that is in no string or comment.
fn next_code(text: &[u8], mut at: usize) -> usize {
    loop {
        let end = match text.get(at..) {
            Some([b'\'', ..]) => step_string_literal_end(text, at),
            Some([b'/', b'*', rest @ ..]) => memchr::memmem::find(rest, b"*/").map(|end| at + end + 4),
            _ => return at,
        };
        at = end.unwrap_or(text.len());
    }
}

fn unpack(bytes: &[u8]) -> Result<Vec<u8>, Fault> {
    let damaged = |error: &dyn std::error::Error| Fault::Archive(error.to_string());
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(&error))?;
    let (mut models, mut has_xml) = (Vec::new(), false);
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(|error| damaged(&error))?;
        let name = entry.name_raw().to_ascii_lowercase();
        has_xml |= name.ends_with(b".ifcxml");
        if name.ends_with(b".ifc") && !name.starts_with(b"__macosx/") {
            models.push(index);
        }
    }
    let &[model] = &models[..] else {
        return Err(if models.is_empty() && has_xml { Fault::Xml } else { Fault::ModelsInArchive(models.len()) });
    };
    let entry = archive.by_index(model).map_err(|error| damaged(&error))?;
    let size = entry.size();
    let limit = (bytes.len() as u64 * MAX_PACKING_RATIO).clamp(ALWAYS_UNPACKED_BYTES, MAX_MODEL_BYTES);
    if size > limit {
        return Err(Fault::UnpacksTooLarge { size, limit });
    }
    let mut text = Vec::with_capacity(size as usize);
    entry.take(size + 1).read_to_end(&mut text).map_err(|error| damaged(&error))?;
    if text.len() as u64 > size {
        return Err(Fault::Archive("it holds more than it declares".into()));
    }
    Ok(text)
}

fn wide_encoding(bytes: &[u8]) -> Option<&'static encoding_rs::Encoding> {
    match bytes {
        [0xFF, 0xFE, ..] | [1..=127, 0, 1..=127, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0xFE, 0xFF, ..] | [0, 1..=127, 0, 1..=127, ..] => Some(encoding_rs::UTF_16BE),
        _ => None,
    }
}

fn check_whole(text: &[u8]) -> Result<(), Fault> {
    /// Comments may stand before the header, and a signature after the trailer.
    const MARGIN: usize = 64 << 10;
    let holds = |part: &[u8], word: &[u8]| memchr::memmem::find(&part.to_ascii_uppercase(), word).is_some();
    let body = text.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(text).trim_ascii_start();
    let (head, tail) = (&body[..body.len().min(MARGIN)], &body[body.len().saturating_sub(MARGIN)..]);
    if body.is_empty() {
        Err(Fault::Empty)
    } else if body.starts_with(b"<") && holds(head, b"IFCXML") {
        Err(Fault::Xml)
    } else if body.starts_with(b"<") || !holds(head, b"ISO-10303-21") {
        Err(Fault::NotStep)
    } else if !holds(tail, b"END-ISO-10303-21") {
        Err(Fault::CutShort { line: line_at(text, text.len()) })
    } else {
        // A copy over a share may set the length first and fill in the blocks in any order.
        let content = &text[..text.iter().rposition(|&byte| byte != 0).unwrap_or(0)];
        memchr::memmem::find(content, &[0; 16]).map_or(Ok(()), |at| Err(Fault::Unwritten { line: line_at(text, at) }))
    }
}

/// Reads the bytes that are not UTF-8 as Windows-1252, the superset of Latin-1 that exporters write.
fn mend_legacy_bytes(text: &[u8]) -> Vec<u8> {
    let mut mended = String::with_capacity(text.len());
    for chunk in text.utf8_chunks() {
        mended.push_str(chunk.valid());
        mended.push_str(&encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    mended.into_bytes()
}
