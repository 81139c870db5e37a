//! Which format a file is in: by content first, then by extension and the caller's preference.

mod bare;
mod marked;

use crate::{Format, Input, Result};

pub(crate) fn detect(input: &Input, preferred: &[Format]) -> Result<Format> {
    let suggested = Format::from_extension(&input.extension());
    if input.lines()?.next().is_none() {
        return Err(input.error("the file is empty"));
    }
    if let Some(format) = marked::detect(input, suggested)? {
        return Ok(format);
    }
    bare::detect(input, suggested, preferred)
}
