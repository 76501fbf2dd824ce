//! Looks at a query's text before Oxigraph's parser does, which can be neither stopped nor bounded.
//!
//! That parser recurses at each bracket, parses what follows `!` and the arguments of some functions twice, and copies
//! the subject and path of a triple for each object. This scan bounds all three from the tokens alone.

use super::QueryError;

/// Far deeper than people nest brackets, and shallow enough for the parser's stack.
const MAX_DEPTH: usize = 64;
/// Tokens, each counted as often as the parser may read it.
const MAX_READS: usize = 200_000;
/// Reading a token costs about as much as reading so many bytes.
const BYTES_PER_TOKEN: usize = 64;
/// The memory that the parser's copies of subjects and paths may take.
const MAX_EXPANDED_BYTES: usize = 128 << 20;
/// About what a triple pattern takes beside its text.
const PATTERN_BYTES: usize = 200;
/// Words whose brackets the parser surely reads once. Keywords need no space between them, so others are not trusted.
const READ_ONCE: [&str; 8] = ["BIND", "COALESCE", "CONCAT", "FILTER", "IF", "IN", "STR", "VALUES"];

/// Marks that would mean something else to the parser if it took an IRI for a comparison.
const HIDDEN: [char; 6] = ['(', ')', '[', ']', '\'', '#'];
/// Enough of a faulty string to find it in the query.
const QUOTED_LETTERS: usize = 30;

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Variable,
    Iri,
    Text,
    Mark(u8),
}

/// Gives the text to parse, which differs only where the parser could take a `<` in another way than we did.
pub fn scan(query: &str) -> Result<String, QueryError> {
    let mut scanner = Scanner { out: String::with_capacity(query.len()), ..Scanner::default() };
    let mut rest = query;
    while !rest.is_empty() {
        rest = &rest[scanner.step(rest)?..];
    }
    let expanded = (scanner.path_steps + 1) * scanner.tokens * (2 * (scanner.longest + scanner.bases) + PATTERN_BYTES);
    if expanded > MAX_EXPANDED_BYTES {
        return Err(QueryError::too_complex("its paths and names, written out, are too long"));
    }
    Ok(scanner.out)
}

#[derive(Default)]
struct Scanner<'a> {
    out: String,
    previous: Option<Token<'a>>,
    /// Each open bracket, with how often its content may be read.
    open: Vec<(u8, usize)>,
    /// A `!` has come, and its operand has not ended.
    negated: bool,
    reads: usize,
    tokens: usize,
    path_steps: usize,
    longest: usize,
    bases: usize,
}

impl<'a> Scanner<'a> {
    /// Takes one token, space or comment, and gives its length.
    fn step(&mut self, rest: &'a str) -> Result<usize, QueryError> {
        let first = rest.as_bytes()[0];
        let (token, length) = match first {
            b' ' | b'\t' | b'\r' | b'\n' => (None, 1),
            b'#' => (None, rest.find(['\r', '\n']).unwrap_or(rest.len())),
            b'"' | b'\'' => (Some(Token::Text), text_length(rest)?),
            b'<' => return self.angle(rest),
            b'?' | b'$' => (Some(Token::Variable), variable_length(rest)),
            b'|' if rest.starts_with("||") => (Some(Token::Mark(b'&')), 2),
            _ => match word_length(rest) {
                0 => (Some(Token::Mark(first)), 1),
                length => (Some(Token::Word(&rest[..length])), length),
            },
        };
        self.out.push_str(&rest[..length]);
        self.count(token, length)?;
        Ok(length)
    }

    /// An IRI or a comparison. Where it could be either, and hide a bracket, quote or comment, it is made plain.
    fn angle(&mut self, rest: &'a str) -> Result<usize, QueryError> {
        let Some(iri) = iri_at_start(rest) else {
            self.out.push('<');
            self.count(Some(Token::Mark(b'<')), 1)?;
            return Ok(1);
        };
        if !self.may_compare() || !iri.contains(HIDDEN) {
            self.out.push_str(iri);
        } else if has_scheme(&iri[1..]) || !iri.contains(['(', ')', '\'']) {
            self.push_escaped(iri);
        } else {
            // With a space after it, the operator can begin no IRI.
            let operator = if iri.starts_with("<=") { "<=" } else { "<" };
            self.out.extend([operator, " "]);
            self.count(Some(Token::Mark(b'<')), 1)?;
            return Ok(operator.len());
        }
        self.count(Some(Token::Iri), iri.len())?;
        Ok(iri.len())
    }

    /// Whether a comparison could stand here: in round brackets, after an operand.
    fn may_compare(&self) -> bool {
        let is_after_operand = match self.previous {
            Some(Token::Mark(mark)) => b")}.".contains(&mark),
            Some(_) => true,
            None => false,
        };
        is_after_operand && matches!(self.open.last(), Some((b'(', _)))
    }

    fn push_escaped(&mut self, iri: &str) {
        for letter in iri.chars() {
            if HIDDEN.contains(&letter) {
                self.out.push_str(&format!("\\u{:04X}", letter as u32));
            } else {
                self.out.push(letter);
            }
        }
    }

    fn count(&mut self, token: Option<Token<'a>>, length: usize) -> Result<(), QueryError> {
        let times = self.open.last().map_or(1, |&(_, times)| times);
        // Spaces, comments and long tokens are read again too, but a byte costs far less than a token.
        self.reads += times * (usize::from(token.is_some()) * BYTES_PER_TOKEN + length);
        if self.reads > MAX_READS * BYTES_PER_TOKEN {
            return Err(QueryError::too_complex("too many function calls or negations lie within each other"));
        }
        let Some(token) = token else { return Ok(()) };
        self.tokens += 1;
        self.longest = self.longest.max(length);
        match (self.previous, token) {
            (_, Token::Mark(bracket @ (b'(' | b'[' | b'{'))) => self.enter(bracket, times)?,
            (_, Token::Mark(b')' | b']' | b'}')) => drop(self.open.pop()),
            (Some(Token::Mark(b'<')), Token::Mark(b'<')) => {
                return Err(QueryError::Invalid("triple terms (`<<`) are not part of SPARQL 1.1".into()));
            }
            (_, Token::Mark(b'/' | b'|')) => self.path_steps += 1,
            (Some(Token::Word(word)), Token::Iri) if word.to_ascii_uppercase().ends_with("BASE") => {
                self.bases += length
            }
            _ => {}
        }
        self.negated = token == Token::Mark(b'!')
            || (self.negated && matches!(token, Token::Word(_) | Token::Iri | Token::Mark(b'+')));
        self.previous = Some(token);
        Ok(())
    }

    fn enter(&mut self, bracket: u8, mut times: usize) -> Result<(), QueryError> {
        let may_be_call = match self.previous {
            Some(Token::Word(word)) => !READ_ONCE.iter().any(|known| known.eq_ignore_ascii_case(word)),
            other => other == Some(Token::Iri),
        };

        if self.negated {
            times *= 2;
        }
        if bracket == b'(' && may_be_call {
            times *= 2;
        }
        self.open.push((bracket, times));
        if self.open.len() > MAX_DEPTH {
            return Err(QueryError::too_complex(format!("more than {MAX_DEPTH} brackets lie within each other")));
        }
        Ok(())
    }
}

/// With its angle brackets. None if the `<` is not closed before a letter that no IRI may have.
fn iri_at_start(rest: &str) -> Option<&str> {
    let end = 1 + rest[1..].find(|letter: char| letter <= ' ' || "<>\"{}|^`".contains(letter))?;
    if rest[end..].starts_with('>') { Some(&rest[..=end]) } else { None }
}

/// With its `?` or `$`.
fn variable_length(rest: &str) -> usize {
    let name = &rest[1..];
    1 + name.find(|letter| !is_name_letter(letter)).unwrap_or(name.len())
}

fn has_scheme(iri: &str) -> bool {
    let is_scheme =
        |scheme: &str| scheme.bytes().all(|letter| letter.is_ascii_alphanumeric() || b"+-.".contains(&letter));
    iri.split_once(':').is_some_and(|(scheme, _)| is_scheme(scheme))
}

fn is_name_letter(letter: char) -> bool {
    letter == '_' || letter.is_ascii_alphanumeric() || !letter.is_ascii()
}

/// Of a keyword, number or prefixed name, in which a backslash escapes a mark.
fn word_length(rest: &str) -> usize {
    let mut letters = rest.char_indices();
    while let Some((position, letter)) = letters.next() {
        match letter {
            '\\' => drop(letters.next()),
            ':' | '%' | '-' | '.' => {}
            _ if is_name_letter(letter) => {}
            _ => return position,
        }
    }
    rest.len()
}

/// Of a quoted string. It must be one that the parser accepts, or the parser would read its inside as code.
fn text_length(rest: &str) -> Result<usize, QueryError> {
    let quote = ["\"\"\"", "'''"].into_iter().find(|long| rest.starts_with(long)).unwrap_or(&rest[..1]);
    let start = |text: &str| text.lines().next().unwrap_or_default().chars().take(QUOTED_LETTERS).collect::<String>();
    let mut letters = rest.char_indices().skip(quote.len());
    while let Some((position, letter)) = letters.next() {
        let tail = &rest[position..];
        match letter {
            _ if tail.starts_with(quote) => return Ok(position + quote.len()),
            '\r' | '\n' if quote.len() == 1 => break,
            '\\' if is_escape(&tail[1..]) => drop(letters.next()),
            '\\' => {
                let cause = format!("syntax error near `{}`: a backslash in a string is written \\\\", start(tail));
                return Err(QueryError::Invalid(cause));
            }
            _ => {}
        }
    }
    Err(QueryError::Invalid(format!("syntax error near `{}`: the string is not closed", start(rest))))
}

fn is_escape(after_backslash: &str) -> bool {
    let is_code_point = |digits: usize| {
        let hex = after_backslash.get(1..=digits).filter(|hex| !hex.starts_with('+'));
        hex.and_then(|hex| char::from_u32(u32::from_str_radix(hex, 16).ok()?)).is_some()
    };
    match after_backslash.chars().next() {
        Some('u') => is_code_point(4),
        Some('U') => is_code_point(8),
        other => other.is_some_and(|letter| "tbnrf\"'\\".contains(letter)),
    }
}
