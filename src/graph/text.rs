//! Text files as editors save them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

#[derive(Debug, thiserror::Error)]
#[error("line {line} is not valid {encoding}; save the file as UTF-8")]
pub struct EncodingError {
    line: usize,
    encoding: &'static str,
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark. A code page is not guessed: it would change IRIs.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, EncodingError> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=127, 0, ..] => (UTF_16LE, 0),
        [0, 1..=127, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    match encoding.decode_without_bom_handling(&bytes[mark..]) {
        (text, false) => Ok(text),
        (text, true) => {
            let before = text.split(char::REPLACEMENT_CHARACTER).next().unwrap_or_default();
            Err(EncodingError { line: before.split('\n').count(), encoding: encoding.name() })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unicode_reads_alike_with_and_without_a_mark() {
        for text in ["# Büro", "\u{feff}# Büro"] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes).unwrap(), "# Büro");
            }
        }
    }

    #[test]
    fn a_code_page_is_refused_with_the_line() {
        assert_eq!(
            decode(b"one\nB\xfcro").unwrap_err().to_string(),
            "line 2 is not valid UTF-8; save the file as UTF-8"
        );
    }
}
