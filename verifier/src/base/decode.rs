//! From a file's bytes to its text, and from a byte of that to its line.

use super::limits::MAX_BYTES;
use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

/// The bytes of a file. Of one that is too large, only enough to tell so.
pub fn load(path: &Path) -> std::io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let expected = file.metadata()?.len().min(MAX_BYTES as u64) as usize;
    let mut bytes = Vec::with_capacity(expected + 1);
    file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Whether a `path` on the command line stands for standard input.
pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What messages call a `path` on the command line.
pub fn argument_name(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".into() } else { path.display().to_string() }
}

/// [`load`] for a `path` on the command line. The error names it.
pub fn load_argument(path: &Path) -> Result<Vec<u8>, String> {
    let loaded = if is_standard_input(path) {
        let mut bytes = Vec::new();
        std::io::stdin().take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes).map(|_| bytes)
    } else {
        load(path)
    };
    loaded.map_err(|error| format!("{}: {error}", argument_name(path)))
}

/// UTF-16 if a byte-order mark or a zero byte at the start says so, else UTF-8 if it is valid,
/// else Latin-1.
pub fn text(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    if bytes.len() > MAX_BYTES {
        return Err(format!("the file is larger than the limit of {} MiB", MAX_BYTES >> 20));
    }
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let text =
            char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
        text.ok().filter(|_| odd.is_empty()).map(Cow::from).ok_or("the file is not valid UTF-16")
    };
    Ok(match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => {
            Err("the file is binary, or UTF-32: save it as UTF-8")?
        }
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes)?,
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes)?,
        [_, 0, ..] => utf16(bytes, u16::from_le_bytes)?,
        [0, _, ..] => utf16(bytes, u16::from_be_bytes)?,
        [0xef, 0xbb, 0xbf, rest @ ..] => {
            str::from_utf8(rest).map_err(|_| "the file is not valid UTF-8")?.into()
        }
        _ => match str::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
        },
    })
}

/// The line and column of byte `at`, both from 1.
pub fn line_and_column(text: &str, at: usize) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(at)];
    let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    (breaks + 1, before.rsplit(['\n', '\r']).next().unwrap_or_default().chars().count() + 1)
}
