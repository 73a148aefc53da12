//! Arrow's files, which are also called Feather, and its streams. A nested column reads as empty.

mod body;
mod schema;

use std::collections::HashMap;
use std::io::{self, Seek, SeekFrom};

use body::Body;
use polars_arrow_format::ipc::planus::ReadAsRoot;
use polars_arrow_format::ipc::{FooterRef, MessageHeaderRef, MessageRef};
use schema::{Field, Layout};

use super::cells::{NOTHING, Values, unsigned};
use super::{Batch, Budget, Cells, Decoder, footer, read_at, size};
use crate::input::start::{Stored, invalid};

pub(super) struct Arrow {
    file: Box<dyn Stored>,
    fields: Vec<Field>,
    /// Where the messages with dictionaries and rows start, and how many have been read.
    messages: Vec<usize>,
    read: usize,
    dictionaries: HashMap<i64, Values>,
}

impl Arrow {
    pub fn open(mut file: Box<dyn Stored>) -> io::Result<Self> {
        let (fields, messages) = match &read_at(&mut file, 0, 6)?[..] {
            b"ARROW1" => list_file(&footer(&mut file, b"ARROW1")?)?,
            _ => list_stream(&mut file)?,
        };
        Ok(Self { file, fields, messages, read: 0, dictionaries: HashMap::new() })
    }

    fn column(&self, field: &Field, body: &mut Body<'_>) -> io::Result<Cells> {
        let Some((id, indices)) = field.dictionary else { return body.cells(field.layout, field.meaning) };
        let Cells { values: Values::Integers(mut indices), is_null, .. } =
            body.cells(indices, field.meaning)?
        else {
            return Err(invalid("the indices of a dictionary are no integers"));
        };
        indices
            .iter_mut()
            .zip(&is_null)
            .filter(|(_, is_null)| **is_null)
            .for_each(|(index, _)| *index = NOTHING);
        let values = match self.dictionaries.get(&id) {
            Some(dictionary) => dictionary.pick(&indices, body.budget)?,
            None if indices.iter().all(|&index| index == NOTHING) => Values::Unread,
            None => return Err(invalid("a dictionary is missing")),
        };
        Ok(Cells { values, meaning: field.meaning, is_null })
    }
}

impl Decoder for Arrow {
    fn names(&self) -> Vec<String> {
        self.fields.iter().map(|field| field.name.clone()).collect()
    }

    fn rewind(&mut self) {
        self.read = 0;
        self.dictionaries.clear();
    }

    fn next(&mut self, wanted: &[bool], budget: &mut Budget) -> io::Result<Option<Batch>> {
        while let Some(&offset) = self.messages.get(self.read) {
            self.read += 1;
            let (bytes, start) = metadata(&mut self.file, offset)?;
            let message = MessageRef::read_as_root(&bytes).map_err(invalid)?;
            let len = size(message.body_length().map_err(invalid)?)?;
            budget.spend(len.saturating_add(bytes.len()))?;
            let content = read_at(&mut self.file, start, len)?;
            match message.header().map_err(invalid)? {
                Some(MessageHeaderRef::RecordBatch(batch)) => {
                    let (mut body, mut columns) = (Body::new(batch, &content, budget)?, Vec::new());
                    for (field, &is_wanted) in self.fields.iter().zip(wanted) {
                        let is_read = is_wanted && field.layout != Layout::Unread;
                        columns.push(if is_read { self.column(field, &mut body)? } else { Cells::default() });
                        body.pass(field.parts)?;
                    }
                    return Ok(Some(Batch { rows: body.rows, columns }));
                }
                Some(MessageHeaderRef::DictionaryBatch(batch)) => {
                    let id = batch.id().map_err(invalid)?;
                    let field =
                        self.fields.iter().find(|field| field.dictionary.is_some_and(|(own, _)| own == id));
                    let (Some(field), Some(data)) = (field, batch.data().map_err(invalid)?) else { continue };
                    let values =
                        Body::new(data, &content, budget)?.cells(field.layout, field.meaning)?.values;
                    if !batch.is_delta().map_err(invalid)? {
                        self.dictionaries.remove(&id);
                    }
                    self.dictionaries.entry(id).or_default().append(values);
                }
                _ => return Err(invalid("a message holds no rows")),
            }
        }
        Ok(None)
    }
}

/// The fields and the messages that a file's footer lists.
fn list_file(footer: &[u8]) -> io::Result<(Vec<Field>, Vec<usize>)> {
    let footer = FooterRef::read_as_root(footer).map_err(invalid)?;
    let schema = footer.schema().map_err(invalid)?.ok_or_else(|| invalid("its schema is missing"))?;
    let lists = [footer.dictionaries().map_err(invalid)?, footer.record_batches().map_err(invalid)?];
    let offsets = lists.into_iter().flatten().flatten().map(|block| size(block.offset()));
    Ok((schema::fields(schema)?, offsets.collect::<io::Result<_>>()?))
}

/// The fields in a stream's first message, and the messages after it.
fn list_stream(file: &mut Box<dyn Stored>) -> io::Result<(Vec<Field>, Vec<usize>)> {
    let (end, mut offset, mut fields, mut messages) =
        (size(file.seek(SeekFrom::End(0))?)?, 0, None, Vec::new());
    while offset != end {
        let (bytes, start) = metadata(file, offset)?;
        if bytes.is_empty() {
            break;
        }
        let message = MessageRef::read_as_root(&bytes).map_err(invalid)?;
        match message.header().map_err(invalid)? {
            Some(MessageHeaderRef::Schema(schema)) if offset == 0 => fields = Some(schema::fields(schema)?),
            _ => messages.push(offset),
        }
        offset = start.saturating_add(size(message.body_length().map_err(invalid)?)?);
    }
    Ok((fields.ok_or_else(|| invalid("its schema is missing"))?, messages))
}

/// The description of the message at `offset`, and where its body starts.
fn metadata(file: &mut Box<dyn Stored>, mut offset: usize) -> io::Result<(Vec<u8>, usize)> {
    let mut len = read_at(file, offset, 4)?;
    if len == [0xff; 4] {
        offset += 4;
        len = read_at(file, offset, 4)?;
    }
    let bytes = read_at(file, offset + 4, unsigned(&len) as usize)?;
    let start = offset + 4 + bytes.len();
    Ok((bytes, start))
}
