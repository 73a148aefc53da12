//! Splitting a line into fields.

use crate::Cause;

/// What separates fields.
const BLANKS: [char; 2] = [' ', '\t'];

/// The fields of one line, unquoted. A blank line and a comment have none.
#[derive(Debug, Default)]
pub(crate) struct Fields {
    text: String,
    ends: Vec<usize>,
}

impl Fields {
    /// Replaces the fields with those of `line`, which may still have its line end.
    ///
    /// A comment starts with `#` or `%`. After the first field the sign must stand alone, so that `#rust` can
    /// be a name there.
    pub fn split(&mut self, line: &[u8]) -> Result<(), Cause> {
        self.text.clear();
        self.ends.clear();
        let line = line.trim_ascii();
        if line.contains(&b'\r') {
            return Err(Cause::CarriageReturn);
        }
        if matches!(line.first(), Some(b'#' | b'%')) {
            return Ok(());
        }
        let mut rest = str::from_utf8(line).ok().filter(|line| !line.contains('\0')).ok_or(Cause::NotText)?;
        while !rest.is_empty() {
            if let Some(quoted) = rest.strip_prefix('"') {
                rest = self.unquote(quoted)?;
            } else {
                let (field, later) = rest.split_once(BLANKS).unwrap_or((rest, ""));
                if matches!(field, "#" | "%") {
                    break;
                }
                self.text.push_str(field);
                rest = later;
            }
            self.ends.push(self.text.len());
            rest = rest.trim_start_matches(BLANKS);
        }
        Ok(())
    }

    /// Takes the text up to the closing quote, and returns what follows it.
    fn unquote<'a>(&mut self, mut rest: &'a str) -> Result<&'a str, Cause> {
        loop {
            let (part, later) = rest.split_once('"').ok_or(Cause::Quote)?;
            self.text.push_str(part);
            match later.strip_prefix('"') {
                Some(later) => rest = later,
                None if later.is_empty() || later.starts_with(BLANKS) => return Ok(later),
                None => return Err(Cause::Quote),
            }
            self.text.push('"');
        }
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

    /// A field that must be there and not be empty. `role` is what an error calls it.
    pub fn require(&self, index: usize, role: &'static str) -> Result<&str, Cause> {
        self.get(index).filter(|field| !field.is_empty()).ok_or(Cause::Missing(role))
    }
}
