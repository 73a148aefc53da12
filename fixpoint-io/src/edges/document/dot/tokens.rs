//! The words and signs of DOT.

use crate::Cause;
use crate::scanner::{Scanner, text};

#[derive(Debug, PartialEq)]
pub(super) enum Token {
    /// A name that cannot be a keyword, since it was in quotes.
    Quoted(String),
    Bare(String),
    /// `->` has the sign `>`, and `--` has `-`.
    Sign(u8),
    End,
}

pub(super) struct Tokens<'a, 'b> {
    pub scanner: &'a mut Scanner<'b>,
    pub next: Token,
}

impl<'a, 'b> Tokens<'a, 'b> {
    pub fn new(scanner: &'a mut Scanner<'b>) -> Result<Self, Cause> {
        Ok(Self { next: read(scanner)?, scanner })
    }

    fn advance(&mut self) -> Result<Token, Cause> {
        Ok(std::mem::replace(&mut self.next, read(self.scanner)?))
    }

    pub fn eat(&mut self, sign: u8) -> Result<bool, Cause> {
        if self.next == Token::Sign(sign) { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> Result<bool, Cause> {
        let is_next = matches!(&self.next, Token::Bare(word) if word.eq_ignore_ascii_case(keyword));
        if is_next { self.advance().map(|_| true) } else { Ok(false) }
    }

    /// Takes a name if one comes next. Quoted ones may be joined with `+`.
    pub fn name(&mut self) -> Result<Option<String>, Cause> {
        let (Token::Quoted(name) | Token::Bare(name)) = &mut self.next else { return Ok(None) };
        let mut name = std::mem::take(name);
        self.advance()?;
        while self.eat(b'+')? {
            let Token::Quoted(more) = self.advance()? else {
                return Err(self.expected("a quoted text after +"));
            };
            name += &more;
        }
        Ok(Some(name))
    }

    pub fn require_name(&mut self) -> Result<String, Cause> {
        self.name()?.ok_or_else(|| self.expected("a name"))
    }

    pub fn expected(&self, what: &str) -> Cause {
        let found = match &self.next {
            Token::Quoted(name) | Token::Bare(name) => crate::error::excerpt(name),
            Token::Sign(b'>') => "->".into(),
            Token::Sign(b'-') => "--".into(),
            Token::Sign(sign) => char::from(*sign).into(),
            Token::End => return Cause::Malformed(format!("the text ends where {what} should follow")),
        };
        Cause::Malformed(format!("{what} should follow, and not {found:?}"))
    }
}

fn read(scanner: &mut Scanner<'_>) -> Result<Token, Cause> {
    let is_letter = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | 0x80..);
    loop {
        let Some(first) = scanner.next_sign()? else { return Ok(Token::End) };
        if is_letter(first) {
            return scanner.word(is_letter).map(Token::Bare);
        }
        if !b"#/-\"<{}[]=;,:+".contains(&first) {
            return Err(scanner.expected("a name"));
        }
        scanner.skip(1);
        match (first, scanner.peek()?) {
            (b'#', _) | (b'/', Some(b'/')) => scanner.pass(|byte| byte != b'\n', None)?,
            (b'/', Some(b'*')) => {
                scanner.skip(1);
                while scanner.take("a comment")? != b'*' || scanner.peek()? != Some(b'/') {}
                scanner.skip(1);
            }
            (b'-', Some(second @ (b'>' | b'-'))) => {
                return scanner.take("an arrow").map(|_| Token::Sign(second));
            }
            (b'-', Some(b'0'..=b'9' | b'.')) => {
                return Ok(Token::Bare(format!("-{}", scanner.word(is_letter)?)));
            }
            (b'-', _) => return Err(scanner.expected("> or -")),
            (b'"', _) => return quoted(scanner).map(Token::Quoted),
            (b'<', _) => return markup(scanner).map(Token::Quoted),
            _ => return Ok(Token::Sign(first)),
        }
    }
}

/// A backslash only escapes a quote or a line end.
fn quoted(scanner: &mut Scanner<'_>) -> Result<String, Cause> {
    let mut bytes = Vec::new();
    loop {
        scanner.pass(|byte| !matches!(byte, b'"' | b'\\'), Some(&mut bytes))?;
        if scanner.take("quotes")? == b'"' {
            return text(bytes);
        }
        match scanner.take("quotes")? {
            b'\n' => {}
            b'"' => bytes.push(b'"'),
            other => bytes.extend([b'\\', other]),
        }
    }
}

/// The text up to the angle bracket that closes the one before it.
fn markup(scanner: &mut Scanner<'_>) -> Result<String, Cause> {
    let (mut bytes, mut depth) = (Vec::new(), 1usize);
    loop {
        scanner.pass(|byte| !matches!(byte, b'<' | b'>'), Some(&mut bytes))?;
        let bracket = scanner.take("angle brackets")?;
        depth = if bracket == b'<' { depth + 1 } else { depth - 1 };
        if depth == 0 {
            return text(bytes);
        }
        bytes.push(bracket);
    }
}
