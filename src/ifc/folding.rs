//! Joins records that are folded over several lines.
//!
//! ISO 10303-21 ignores line ends everywhere, but ifc-lite does so only between tokens. They are moved to the end of
//! their record, so that each record still starts on the line that the user's editor shows.

use std::borrow::Cow;
use std::ops::Range;

use rayon::prelude::*;

/// Each piece of about this size is searched by one thread.
const PIECE_BYTES: usize = 1 << 20;

/// The text is copied only if a string, number or keyword is folded.
pub fn unfold(text: &mut Cow<'_, [u8]>) {
    let mut cuts = vec![0];
    while let Some(cut) = cuts.last().and_then(|last| next_record(text, last + PIECE_BYTES)) {
        cuts.push(cut);
    }
    cuts.push(text.len());
    // A cut may lie inside a comment, so the pieces only tell whether there is anything to do.
    if cuts.par_windows(2).all(|piece| folded_records(text, piece[0]..piece[1]).is_empty()) {
        return;
    }
    for record in folded_records(text, 0..text.len()) {
        // The sort is stable, so it moves only the line ends.
        text.to_mut()[record].sort_by_key(|&byte| is_line_end(byte));
    }
}

fn next_record(text: &[u8], from: usize) -> Option<usize> {
    memchr::memchr2_iter(b'\n', b'\r', text.get(from..)?).find_map(|found| record_after(text, from + found))
}

/// Of the records that start in a part of the text.
fn folded_records(text: &[u8], part: Range<usize>) -> Vec<Range<usize>> {
    let mut folded = Vec::new();
    // The start of a record, and how far the text is known to need no change.
    let (mut start, mut at) = (part.start, part.start);
    while let Some(found) = text.get(at..part.end).and_then(|rest| memchr::memchr2(b'\n', b'\r', rest)) {
        let line_end = at + found;
        if let Some(next) = record_after(text, line_end) {
            (start, at) = (next, next);
            continue;
        }
        while start <= line_end {
            let record = Record::at(text, start);
            if record.is_folded {
                folded.push(start..record.end);
            }
            start = record.end;
        }
        at = start;
    }
    folded
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// Where the next record starts, if this line end is the usual one between `;` and `#12=`.
fn record_after(text: &[u8], line_end: usize) -> Option<usize> {
    if !text[..line_end].ends_with(b";") {
        return None;
    }
    let next = text[line_end..].trim_ascii_start();
    let number = next.strip_prefix(b"#")?;
    let digits = number.iter().take_while(|byte| byte.is_ascii_digit()).count();
    number[digits..].trim_ascii_start().starts_with(b"=").then_some(text.len() - next.len())
}

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Code,
    String,
    Comment,
}

/// A record or a line of the header, with the comments before it.
struct Record {
    end: usize,
    is_folded: bool,
}

impl Record {
    fn at(text: &[u8], start: usize) -> Self {
        let is_part_of_token = |byte: u8| !byte.is_ascii_whitespace() && !b",()=;".contains(&byte);
        let (mut within, mut is_folded, mut after_line_end, mut has_begun) = (Within::Code, false, false, false);
        // The last three bytes that were no line ends.
        let mut last = [b' '; 3];
        for (at, &byte) in text.iter().enumerate().skip(start) {
            if is_line_end(byte) {
                // A string that is never closed must not swallow the records after it.
                if !has_begun || (within == Within::String && record_after(text, at).is_some()) {
                    return Self { end: at + 1, is_folded };
                }
                after_line_end = true;
                continue;
            }
            has_begun |= !byte.is_ascii_whitespace();
            if std::mem::take(&mut after_line_end) {
                is_folded |= match within {
                    Within::Code => is_part_of_token(last[2]) && is_part_of_token(byte),
                    Within::String => true,
                    Within::Comment => last[2] == b'*' && byte == b'/',
                };
            }
            let mut remembered = byte;
            match (within, last[2], byte) {
                (Within::Code, _, b';') => return Self { end: at + 1, is_folded },
                (Within::Code, _, b'\'') => within = Within::String,
                (Within::String, _, b'\'') if &last != br"\S\" => within = Within::Code,
                (Within::Code, b'/', b'*') => (within, remembered) = (Within::Comment, b' '),
                (Within::Comment, b'*', b'/') => (within, remembered) = (Within::Code, b' '),
                _ => {}
            }
            last = [last[1], last[2], remembered];
        }
        Self { end: text.len(), is_folded }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unfolded(text: &str) -> Cow<'_, [u8]> {
        let mut text = Cow::Borrowed(text.as_bytes());
        unfold(&mut text);
        text
    }

    #[test]
    fn each_record_stays_on_its_line() {
        assert_eq!(
            &*unfolded("#1=IF\nCA('a\r\nb');\n#2=B(1.\n5);#3=C();\n"),
            b"#1=IFCA('ab');\n\r\n\n#2=B(1.5);\n#3=C();\n"
        );
    }

    #[test]
    fn a_folded_record_is_found_late_in_a_long_text() {
        let plain = "#1=A();\n".repeat(PIECE_BYTES / 3);
        assert!(
            unfolded(&format!("{plain}#2=B(1.\n5);\n{plain}")) == format!("{plain}#2=B(1.5);\n\n{plain}").as_bytes()
        );
    }

    #[test]
    fn line_ends_between_tokens_and_in_comments_cost_no_copy() {
        assert!(matches!(unfolded("/* it's\n so */\n#1=A(1,\n2);\n#2=B('open);\n#3=C('x');\n"), Cow::Borrowed(_)));
    }
}
