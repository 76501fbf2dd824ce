//! Bytes to text, whatever saved them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, IBM866, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Cause;

/// With fewer bytes beyond ASCII, code pages cannot be told apart.
const ENOUGH_EVIDENCE: usize = 16;
const COMMON_IN_WEST: &str = "äöüÄÖÜßé°µ²³–\u{a0}";
/// More lines make the guess slower, and no better.
const MAX_EXAMINED_LINES: usize = 5000;
/// Enough for the start of a header, which is ASCII in any language.
const BYTES_TO_TELL_UTF16: usize = 200;
/// Unicode has the Latin letters and their modifiers up to here.
const LAST_LATIN: char = '\u{2ff}';

pub struct Text {
    /// Its lines end in LF.
    pub content: String,
    /// Nothing marks a code page, so this one is only the likeliest.
    pub code_page: Option<&'static str>,
    /// The name of the encoding, if another one is about as likely.
    pub doubtful_encoding: Option<&'static str>,
}

pub fn decode(bytes: &[u8]) -> Result<Text, Cause> {
    let (encoding, is_doubtful, mark_bytes) = match Encoding::for_bom(bytes) {
        Some((encoding, mark_bytes)) => (encoding, false, mark_bytes),
        None => {
            let (encoding, is_doubtful) = likeliest_encoding(bytes);
            (encoding, is_doubtful, 0)
        }
    };
    let (content, _) = encoding.decode_without_bom_handling(&bytes[mark_bytes..]);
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
    let name = if encoding == WINDOWS_1252 { "Windows-1252" } else { encoding.name() };
    let is_unicode = [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding);
    Ok(Text { content, code_page: (!is_unicode).then_some(name), doubtful_encoding: is_doubtful.then_some(name) })
}

/// With whether it is doubtful.
fn likeliest_encoding(bytes: &[u8]) -> (&'static Encoding, bool) {
    let usual = unmarked_encoding(bytes);
    if usual == UTF_16LE || usual == UTF_16BE {
        return (usual, false);
    }
    let is_short = count_beyond_ascii(bytes) < ENOUGH_EVIDENCE;
    if let Ok(text) = str::from_utf8(bytes) {
        // A Chinese letter in GBK can be valid UTF-8 by chance. It then reads as a phonetic sign, or in a rare script.
        let is_odd = |letter| matches!(letter, '\u{80}'..='\u{9f}' | '\u{250}'..='\u{2af}' | '\u{700}'..='\u{7ff}');
        return (UTF_8, is_short && text.contains(is_odd));
    }
    let mut valid_lines = 0;
    let mut invalid = Vec::new();
    for line in bytes.split(|byte| matches!(byte, b'\n' | b'\r')) {
        if str::from_utf8(line).is_err() {
            invalid.push(line);
        } else if !line.is_ascii() {
            valid_lines += 1;
        }
    }
    let examined = invalid[..invalid.len().min(MAX_EXAMINED_LINES)].join(&b'\n');
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&examined, true);
    let mut detected = detector.guess(None, Utf8Detection::Deny);
    // A lone ℃ in Shift JIS is two capitals in the Cyrillic of DOS, which is far rarer.
    if is_short && detected == IBM866 && !SHIFT_JIS.decode_without_bom_handling(&examined).1 {
        detected = SHIFT_JIS;
    }
    let read_as = |encoding: &'static Encoding| encoding.decode_without_bom_handling(&examined).0;
    let is_latin = !read_as(detected).contains(|letter: char| letter > LAST_LATIN && letter.is_alphabetic());
    let has_foreign_word = has_foreign_word(&examined);
    // Only in the encodings of East Asia is a whole line valid UTF-8 by chance, and there seldom.
    if valid_lines > 0 && (!has_foreign_word || detected.is_single_byte() || valid_lines > invalid.len()) {
        return (UTF_8, false);
    }
    if has_utf8_letter(&examined) && detected == WINDOWS_1252 && !has_foreign_word {
        return (UTF_8, false);
    }
    if is_short && !has_foreign_word {
        let western = read_as(WINDOWS_1252);
        let has_rare_letter = western.contains(|letter: char| !letter.is_ascii() && !COMMON_IN_WEST.contains(letter));
        return (WINDOWS_1252, is_latin && has_rare_letter && read_as(detected) != western);
    }
    if !is_latin && !has_foreign_word && detected.is_single_byte() {
        return (WINDOWS_1252, true);
    }
    (detected, is_short || (is_latin && has_foreign_word))
}

/// Whether over two thirds of some word are beyond ASCII. In Western text, an accent or a sign stands alone or next
/// to an ASCII letter.
fn has_foreign_word(bytes: &[u8]) -> bool {
    for word in bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic()) {
        if word.len() > 1 && count_beyond_ascii(word) * 3 > word.len() * 2 {
            return true;
        }
    }
    false
}

fn count_beyond_ascii(bytes: &[u8]) -> usize {
    bytes.iter().filter(|byte| !byte.is_ascii()).count()
}

fn has_utf8_letter(bytes: &[u8]) -> bool {
    bytes.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

/// The encoding of text that has no byte-order mark.
pub fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(BYTES_TO_TELL_UTF16)];
    // UTF-16 writes an ASCII letter as that byte and a zero.
    let mut zeros = [0, 0];
    for (index, &byte) in start.iter().enumerate() {
        if byte == 0 {
            zeros[index % 2] += 1;
        }
    }
    let [zeros_first, zeros_second] = zeros;
    let half_of_letters = start.len() / 4;
    if zeros_second > half_of_letters {
        UTF_16LE
    } else if zeros_first > half_of_letters {
        UTF_16BE
    } else if bytes.is_ascii() || has_utf8_letter(bytes) {
        // Text in a code page seldom holds a valid sequence by chance, so one of them makes the file UTF-8.
        UTF_8
    } else {
        WINDOWS_1252
    }
}
