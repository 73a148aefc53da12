//! Splitting a row into fields.

use crate::Cause;

/// What separates the fields of plain text, and is trimmed from those of any other.
const BLANKS: [char; 2] = [' ', '\t'];

const FIELD_LIMIT: usize = 1 << 22;

/// How the rows of a file are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Dialect {
    /// What stands between two fields, unless it is any run of blanks.
    pub separator: Option<u8>,
    /// Whether a quoted field may go on over several lines.
    pub multiline: bool,
    /// Whether a row may start with a name such as `#rust`, which otherwise makes it a comment.
    pub hashtags: bool,
}

impl Dialect {
    pub const PLAIN: Self = Self { separator: None, multiline: false, hashtags: false };

    pub const fn separated(separator: u8) -> Self {
        Self { separator: Some(separator), multiline: true, hashtags: false }
    }

    /// Whether the rows could as well be those of a plain edge list.
    pub fn is_blank(self) -> bool {
        matches!(self.separator, None | Some(b'\t'))
    }

    /// The fence around text that was copied from Markdown is one too.
    pub fn is_comment(self, line: &[u8]) -> bool {
        match unmarked(line).trim_ascii() {
            [b'#' | b'%', ..] => !(self.hashtags && self.is_tagged(line)),
            [b'`', b'`', b'`', language @ ..] => language.iter().all(u8::is_ascii_alphanumeric),
            _ => false,
        }
    }

    /// Whether `line` could be a row whose first name is one such as `#rust`.
    pub fn is_tagged(self, line: &[u8]) -> bool {
        let [b'#' | b'%', rest @ ..] = unmarked(line).trim_ascii() else { return false };
        let separates =
            |byte: &u8| self.separator.map_or(b" \t".contains(byte), |separator| separator == *byte);
        rest.first().is_some_and(|next| !b" \t#%".contains(next)) && rest.iter().any(separates)
    }

    /// The number of fields that a comment would have, if its first word were a name such as `#rust`.
    pub fn tagged_width(self, comment: &[u8]) -> Option<usize> {
        let [b'#' | b'%', rest @ ..] = unmarked(comment).trim_ascii() else { return None };
        let mut fields = Fields::default();
        let is_name = rest.first().is_some_and(|next| next.is_ascii_alphabetic() || !next.is_ascii());
        (is_name && fields.split(rest, self).is_ok()).then(|| fields.len())
    }

    /// Whether `line` ends inside a quoted field, given whether it starts in one.
    pub fn ends_quoted(self, line: &[u8], mut quoted: bool) -> bool {
        if !quoted && (!self.multiline || !line.contains(&b'"') || self.is_comment(line)) {
            return false;
        }
        // A quote opens at the start of a field, and right after a closing one.
        let mut may_open = true;
        for &byte in unmarked(line) {
            match byte {
                b'"' if quoted => (quoted, may_open) = (false, true),
                b'"' => quoted = may_open,
                _ if Some(byte) == self.separator => may_open = true,
                b' ' | b'\t' => {}
                _ => may_open = false,
            }
        }
        quoted
    }

    /// The first row of `text` with its line end, and the number of its lines.
    pub fn first_row(self, text: &[u8]) -> (&[u8], u32) {
        let (mut end, mut lines, mut quoted) = (0, 0, false);
        while end < text.len() && (quoted || lines == 0) {
            let line = first_line(&text[end..]);
            (end, lines, quoted) = (end + line.len(), lines + 1, self.ends_quoted(line, quoted));
        }
        (&text[..end], lines)
    }
}

/// The first line of `text`, with its end.
pub(crate) fn first_line(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr(b'\n', text).map_or(text.len(), |end| end + 1)]
}

/// Files that were joined have their byte-order marks at the start of a line.
fn unmarked(line: &[u8]) -> &[u8] {
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)
}

/// The fields of one row, unquoted and without the empty ones at its end. An empty row and a comment have none.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Fields {
    text: String,
    ends: Vec<usize>,
}

impl<'a> FromIterator<&'a str> for Fields {
    fn from_iter<I: IntoIterator<Item = &'a str>>(cells: I) -> Self {
        let mut fields = Self::default();
        for cell in cells {
            fields.text.push_str(cell);
            fields.ends.push(fields.text.len());
        }
        fields
    }
}

impl Fields {
    /// Replaces the fields with those of `row`, which may still have its line end.
    pub fn split(&mut self, row: &[u8], dialect: Dialect) -> Result<(), Cause> {
        self.text.clear();
        self.ends.clear();
        if dialect.is_comment(row) {
            return Ok(());
        }
        let row = str::from_utf8(unmarked(row).trim_ascii_end()).map_err(|_| Cause::NotText)?;
        if row.contains('\0') {
            return Err(Cause::Nul);
        }
        match dialect.separator {
            Some(separator) => self.split_at(row, separator.into()),
            None => self.split_at_blanks(row.trim_ascii_start()),
        }
    }

    /// A `#` or `%` that stands alone starts a comment, so that `#rust` can be a name after the first field.
    fn split_at_blanks(&mut self, mut rest: &str) -> Result<(), Cause> {
        while !rest.is_empty() {
            if let Some(quoted) = rest.strip_prefix('"') {
                rest = self.unquote(quoted)?;
                if !rest.is_empty() && !rest.starts_with(BLANKS) {
                    return Err(Cause::Quote);
                }
            } else {
                let (field, later) = rest.split_once(BLANKS).unwrap_or((rest, ""));
                if matches!(field, "#" | "%") {
                    break;
                }
                self.text.push_str(field);
                rest = later;
            }
            self.end_field()?;
            rest = rest.trim_start_matches(BLANKS);
        }
        Ok(())
    }

    fn split_at(&mut self, row: &str, separator: char) -> Result<(), Cause> {
        let padding = |letter| letter != separator && BLANKS.contains(&letter);
        let mut rest = Some(row);
        while let Some(text) = rest.map(|rest| rest.trim_start_matches(padding)) {
            let quoted = text.strip_prefix('"');
            let text = quoted.map_or(Ok(text), |quoted| self.unquote(quoted))?;
            let end = text.bytes().position(|byte| char::from(byte) == separator);
            let bare = text[..end.unwrap_or(text.len())].trim_end_matches(padding);
            if quoted.is_some() && !bare.is_empty() {
                return Err(Cause::Quote);
            }
            self.text.push_str(bare);
            self.end_field()?;
            rest = end.map(|end| &text[end + 1..]);
        }
        while self.get(self.len().wrapping_sub(1)) == Some("") {
            self.ends.pop();
        }
        Ok(())
    }

    #[inline]
    fn end_field(&mut self) -> Result<(), Cause> {
        if self.ends.len() == FIELD_LIMIT {
            return Err(Cause::Refused(format!("the row has more than the limit of {FIELD_LIMIT} fields")));
        }
        self.ends.push(self.text.len());
        Ok(())
    }

    /// Takes the text up to the closing quote, and returns what follows it.
    fn unquote<'a>(&mut self, mut rest: &'a str) -> Result<&'a str, Cause> {
        loop {
            let (part, later) = rest.split_once('"').ok_or(Cause::Quote)?;
            self.text.push_str(part);
            let Some(later) = later.strip_prefix('"') else { return Ok(later) };
            self.text.push('"');
            rest = later;
        }
    }

    /// The fields at `indices`, up to the last that is not empty.
    pub fn pick(&self, indices: &[usize]) -> Self {
        let filled = indices.iter().rposition(|&index| self.filled(index).is_some());
        indices[..filled.map_or(0, |last| last + 1)]
            .iter()
            .map(|&index| self.get(index).unwrap_or_default())
            .collect()
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        Some(&self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end])
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// A field, unless it is empty.
    pub fn filled(&self, index: usize) -> Option<&str> {
        self.get(index).filter(|field| !field.is_empty())
    }

    /// A field that must be there and not be empty. `role` is what an error calls it.
    pub fn require(&self, index: usize, role: &'static str) -> Result<&str, Cause> {
        self.filled(index).ok_or(Cause::Missing(role))
    }
}
