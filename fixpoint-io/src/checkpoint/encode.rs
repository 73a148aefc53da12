//! Writing postcard's wire format to a stream.

use std::io::{self, BufWriter, Write};

use serde::Serialize;

use super::Fault;
use super::frame::BUFFER;
use crate::Cause;

pub(super) fn encode<T: Serialize + ?Sized>(value: &T, out: &mut dyn Write) -> Result<(), Cause> {
    let (mut body, mut failure) = (BufWriter::with_capacity(BUFFER, out), None);
    let outcome = postcard::serialize_with_flavor(value, Output { body: &mut body, failure: &mut failure });
    outcome.map_err(|error| match (failure, error) {
        (Some(error), _) => Cause::Io(error),
        (None, postcard::Error::SerializeSeqLengthUnknown) => {
            Fault::Unsavable("a sequence or a map does not give its length in advance").into()
        }
        (None, _) => Fault::Unsavable("the value refuses to be serialised").into(),
    })?;
    Ok(body.flush()?)
}

/// Where postcard writes. It keeps the cause of a failure, which postcard's own error cannot carry.
struct Output<'a, 'b> {
    body: &'a mut BufWriter<&'b mut dyn Write>,
    failure: &'a mut Option<io::Error>,
}

impl postcard::ser_flavors::Flavor for Output<'_, '_> {
    type Output = ();

    #[inline]
    fn try_extend(&mut self, bytes: &[u8]) -> postcard::Result<()> {
        self.body.write_all(bytes).map_err(|error| {
            *self.failure = Some(error);
            postcard::Error::SerializeBufferFull
        })
    }

    #[inline]
    fn try_push(&mut self, byte: u8) -> postcard::Result<()> {
        self.try_extend(&[byte])
    }

    fn finalize(self) -> postcard::Result<()> {
        Ok(())
    }
}
