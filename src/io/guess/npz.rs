//! One array of a NumPy archive.

use std::io::{self, Read, Seek};

use tempfile::SpooledTempFile;
use zip::ZipArchive;

use crate::io::error::{Cause, Found};
use crate::io::foreign::{SPREADSHEET, TORCH};
use crate::io::input::{Content, SPOOL_BYTES, content_of};
use crate::trace::limits::{Limit, most_unpacked};

/// The array that is `wanted`, or the only one, or else `values`; and the names of the others.
pub(in crate::io) fn extract(
    mut content: Content,
    wanted: Option<&str>,
) -> Result<(Content<'static>, Vec<String>), Cause> {
    // An archive has its directory at the end, and `content` may be a pipe.
    let mut packed = SpooledTempFile::new(SPOOL_BYTES);
    let packed_bytes = io::copy(&mut content, &mut packed)?;
    let mut archive = ZipArchive::new(packed).map_err(damaged)?;
    Limit::Fields.check(archive.len())?;
    let members = (0..archive.len()).map(|index| {
        let member = archive.by_index_raw(index).map_err(damaged)?;
        Ok(String::from_utf8_lossy(member.name_raw()).into_owned())
    });
    let members: Vec<String> = members.collect::<Result<_, Cause>>()?;
    let index = choose(&members, wanted)?;

    let mut member = archive.by_index(index).map_err(damaged)?;
    let size = member.size();
    if size > most_unpacked(packed_bytes) {
        return Err(Cause::NpzExpands);
    }
    let mut array = SpooledTempFile::new(SPOOL_BYTES);
    // The checksum is tested only by reading past the end.
    if io::copy(&mut member.by_ref().take(size + 1), &mut array).map_err(damaged)? != size {
        return Err(damaged("an array has another size than it states"));
    }
    array.rewind()?;
    let others = members.iter().enumerate().filter(|(other, _)| *other != index);
    Ok((content_of(array), others.map(|(_, name)| array_name(name).to_owned()).collect()))
}

fn damaged(cause: impl ToString) -> Cause {
    Cause::Zip(crate::text::quotable(&cause.to_string()))
}

fn array_name(member: &str) -> &str {
    member.strip_suffix(".npy").unwrap_or(member)
}

fn choose(members: &[String], wanted: Option<&str>) -> Result<usize, Cause> {
    let has = |end: &str| members.iter().any(|member| member.ends_with(end));
    if has("xl/workbook.xml") || has("content.xml") {
        return Err(SPREADSHEET.into());
    } else if has("data.pkl") {
        return Err(TORCH.into());
    } else if !has(".npy") {
        return Err(Cause::NoArrays(Found::of(members)));
    }
    let named = |name: &str| members.iter().position(|member| array_name(member) == name);
    let index = match wanted {
        Some(name) => named(name),
        None if members.len() == 1 => Some(0),
        None => named("values").or_else(|| named("value")),
    };
    index.ok_or_else(|| Cause::WhichArray(Found::of(members.iter().map(|m| array_name(m)))))
}
