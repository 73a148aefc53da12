//! Reading a byte at a time, for the formats that may break their lines anywhere.

use crate::Cause;
use crate::error::excerpt;

/// No line, word or quoted text is longer, so that a file without ends cannot exhaust the memory.
pub(crate) const LINE_LIMIT: usize = 64 << 20;
/// Nothing is nested deeper.
pub(crate) const DEPTH_LIMIT: usize = 1000;

/// Replaces some text with the next, and leaves it empty at the end.
type Refill<'a> = Box<dyn FnMut(&mut Vec<u8>) -> Result<(), Cause> + 'a>;

pub(crate) struct Scanner<'a> {
    refill: Option<Refill<'a>>,
    run: Vec<u8>,
    taken: usize,
    /// The line of the next byte.
    pub line: u64,
    /// The bytes in all runs so far.
    pub bytes: u64,
}

impl<'a> Scanner<'a> {
    pub fn new(refill: impl FnMut(&mut Vec<u8>) -> Result<(), Cause> + 'a) -> Self {
        Self { refill: Some(Box::new(refill)), ..Self::of(&[]) }
    }

    pub fn of(text: &[u8]) -> Self {
        Self { refill: None, run: text.to_vec(), taken: 0, line: 1, bytes: 0 }
    }

    /// The next bytes, of which there are none only at the end.
    #[inline]
    pub fn rest(&mut self) -> Result<&[u8], Cause> {
        if self.taken == self.run.len() {
            self.fill()?;
        }
        Ok(&self.run[self.taken..])
    }

    fn fill(&mut self) -> Result<(), Cause> {
        self.taken = 0;
        self.run.clear();
        let outcome = self.refill.as_mut().map_or(Ok(()), |refill| refill(&mut self.run));
        self.bytes += self.run.len() as u64;
        outcome
    }

    /// Passes over some of the [`rest`](Self::rest).
    pub fn skip(&mut self, count: usize) {
        self.line += self.run[self.taken..][..count].iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.taken += count;
    }

    pub fn peek(&mut self) -> Result<Option<u8>, Cause> {
        Ok(self.rest()?.first().copied())
    }

    /// The next byte. `within` is what the text may not end in.
    pub fn take(&mut self, within: &str) -> Result<u8, Cause> {
        let byte = self.peek()?.ok_or_else(|| Cause::Malformed(format!("the text ends within {within}")))?;
        self.skip(1);
        Ok(byte)
    }

    /// Passes over bytes while they `fit`, and adds them to `text` if there is one.
    pub fn pass(&mut self, fit: fn(u8) -> bool, mut text: Option<&mut Vec<u8>>) -> Result<(), Cause> {
        loop {
            let rest = self.rest()?;
            let count = rest.iter().position(|&byte| !fit(byte)).unwrap_or(rest.len());
            let is_done = count < rest.len() || rest.is_empty();
            if let Some(text) = &mut text {
                text.extend(&rest[..count]);
                if text.len() > LINE_LIMIT {
                    return Err(Cause::LineTooLong(LINE_LIMIT));
                }
            }
            self.skip(count);
            if is_done {
                return Ok(());
            }
        }
    }

    /// The next bytes that `fit`.
    pub fn word(&mut self, fit: fn(u8) -> bool) -> Result<String, Cause> {
        let mut word = Vec::new();
        self.pass(fit, Some(&mut word))?;
        text(word)
    }

    /// Passes over blanks and line ends, and looks at what follows them.
    pub fn next_sign(&mut self) -> Result<Option<u8>, Cause> {
        self.pass(|byte| byte.is_ascii_whitespace(), None)?;
        self.peek()
    }

    /// Takes `sign` if it comes next after any blanks.
    pub fn eat(&mut self, sign: u8) -> Result<bool, Cause> {
        let is_next = self.next_sign()? == Some(sign);
        self.skip(is_next.into());
        Ok(is_next)
    }

    /// Refuses anything but blanks.
    pub fn end(&mut self) -> Result<(), Cause> {
        self.next_sign()?.map_or(Ok(()), |_| Err(self.expected("nothing more")))
    }

    /// The complaint that something else comes next than `what`.
    pub fn expected(&mut self, what: &str) -> Cause {
        match self.rest().map(|rest| String::from_utf8_lossy(&rest[..rest.len().min(20)]).into_owned()) {
            Ok(next) if next.is_empty() => {
                Cause::Malformed(format!("the text ends where {what} should follow"))
            }
            Ok(next) => {
                let next = excerpt(next.lines().next().unwrap_or_default());
                Cause::Malformed(format!("{what} should follow, and not {next:?}"))
            }
            Err(cause) => cause,
        }
    }
}

pub(crate) fn text(bytes: Vec<u8>) -> Result<String, Cause> {
    if bytes.contains(&0) { Err(Cause::Nul) } else { String::from_utf8(bytes).map_err(|_| Cause::NotText) }
}

pub(crate) fn too_deep() -> Cause {
    Cause::Unsupported(format!("nesting more than {DEPTH_LIMIT} levels"))
}
