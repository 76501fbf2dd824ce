//! Joins records that are folded over several lines.
//!
//! ISO 10303-21 ignores line ends everywhere, but ifc-lite does so only between tokens. They are moved to the end of
//! their record, so that each record still starts on the line that the user's editor shows.

use std::borrow::Cow;

/// The text is copied only if a string, number or keyword is folded.
pub fn unfold(text: &mut Cow<'_, [u8]>) {
    // The start of a record, and how far the text is known to need no change.
    let (mut start, mut at) = (0, 0);
    while let Some(found) = memchr::memchr2(b'\n', b'\r', &text[at..]) {
        let line_end = at + found;
        if let Some(next) = record_after(text, line_end) {
            (start, at) = (next, next);
            continue;
        }
        while start <= line_end {
            let record = Record::at(text, start);
            if record.is_folded {
                // The sort is stable, so it moves only the line ends.
                text.to_mut()[start..record.end].sort_by_key(|&byte| is_line_end(byte));
            }
            start = record.end;
        }
        at = start;
    }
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
    fn line_ends_between_tokens_and_in_comments_cost_no_copy() {
        assert!(matches!(unfolded("/* it's\n so */\n#1=A(1,\n2);\n#2=B('open);\n#3=C('x');\n"), Cow::Borrowed(_)));
    }
}
