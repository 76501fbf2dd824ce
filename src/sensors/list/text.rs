//! Bytes to text, whatever saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{Cause, MAX_BYTES};

pub struct Text {
    /// Its lines end in LF.
    pub content: String,
    /// Nothing marks a code page, so Windows-1252 is only the likeliest.
    pub is_code_page: bool,
}

pub fn decode(bytes: &[u8]) -> Result<Text, Cause> {
    if bytes.len() > MAX_BYTES {
        return Err(Cause::TooLarge);
    }
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0") {
        return Err(Cause::Workbook);
    }
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0));
    let (content, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    let content = content.trim_end_matches(['\0', '\x1a']).replace("\r\n", "\n").replace('\r', "\n");
    if content.contains('\0') {
        return Err(Cause::NotText);
    }
    if let Some(index) = content.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)) {
        return Err(Cause::MixedEncodings(index + 1));
    }
    if content.trim().is_empty() {
        return Err(Cause::Empty);
    }
    Ok(Text { content, is_code_page: encoding == WINDOWS_1252 })
}

/// The encoding of text that has no byte-order mark.
pub fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(200)];
    let has_zeros_from =
        |first| start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > start.len() / 4;
    // Text in a code page seldom holds a valid sequence by chance, so one of them makes the file UTF-8.
    let has_utf8_letter = || bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii());
    if has_zeros_from(1) {
        UTF_16LE
    } else if has_zeros_from(0) {
        UTF_16BE
    } else if bytes.is_ascii() || has_utf8_letter() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
