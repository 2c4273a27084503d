//! Sorts the items of a `.rules` file, and follows its includes.

use super::cursor::Cursor;
use super::rules::{FileOutline, Outline, is_name_char, slips};
use super::sections::{Section, items, keyword};
use super::sources::Sources;
use super::store::{Origin, Store};
use super::{Fault, Format, Parsed, comments};
use crate::base::decode;
use crate::base::limits::MAX_BYTES;
use crate::certificate::higher_order::syntax::Place;
use crate::failure::abridged;
use rustc_hash::FxHashMap;
use std::fmt::Display;
use std::path::{Path, PathBuf};

/// The number of `include` items in all files of a problem.
const MAX_INCLUDES: usize = 1_000;

const NO_FORMAT: &str =
    "expected `signature` or `rules`, or a file in the ARI, XTC, COPS or SOL format";

/// Adds to `sources` all that its one file includes. The text that comes back is that of `sources`
/// without comments.
pub fn gather(sources: &mut Sources, origin: Origin) -> Parsed<(String, Outline)> {
    let (store, path) = match origin {
        Origin::Nowhere => (Store::Disk, None),
        Origin::File(path) => (Store::Disk, Some(path)),
        Origin::Beside(files) => (Store::Memory(files), Some(Path::new(""))),
    };
    let part = Place::new(0, sources.text.len());
    let mut gatherer = Gatherer {
        sources,
        store,
        stripped: String::with_capacity(part.end),
        outline: Outline::default(),
        reached: FxHashMap::default(),
        includes: 0,
    };
    if let Origin::File(path) = origin
        && let Ok(identity) = store.identity(path)
    {
        gatherer.reached.insert(identity, Progress::Open);
    }
    gatherer.file(part, path)?;
    Ok((gatherer.stripped, gatherer.outline))
}

enum Progress {
    Open,
    /// Its index among the files of the outline.
    Done(usize),
}

struct Gatherer<'a> {
    sources: &'a mut Sources,
    store: Store<'a>,
    stripped: String,
    outline: Outline,
    /// By canonical path.
    reached: FxHashMap<PathBuf, Progress>,
    includes: usize,
}

impl Gatherer<'_> {
    /// Takes in the last `part` of the sources, and returns its index in the outline.
    fn file(&mut self, part: Place, path: Option<&Path>) -> Parsed<usize> {
        let gap = part.start - self.stripped.len();
        comments::blank(&mut self.stripped, gap);
        comments::strip(&self.sources.text[part.start..part.end], &mut self.stripped)?;
        let items = items(&self.stripped, part)?;
        if items.is_empty() {
            return Err(Fault::new(Place::new(part.start, part.start), NO_FORMAT));
        }
        let mut file = FileOutline { start: part.start, ..FileOutline::default() };
        let mut section = None;
        for mut item in items {
            if let Some((opened, start)) = keyword(Cursor::new(&self.stripped, item)) {
                section = Some(opened);
                item.start = start;
            }
            // These words may be symbols too, but a symbol is never followed by a quote or a name.
            let mut cursor = Cursor::new(&self.stripped, item);
            let word = cursor.take(cursor.run(is_name_char));
            let before_name = cursor.rest().starts_with(is_name_char);
            match (word, section) {
                _ if item.start == item.end => {}
                ("include", _)
                    if cursor.rest().starts_with('"') || before_name || section.is_none() =>
                {
                    let quoted = quoted(cursor)?;
                    file.includes.push(self.include(quoted, path)?);
                }
                ("infix" | "infixl" | "infixr", _) if before_name || section.is_none() => {
                    file.operators.push(item);
                }
                (_, Some(Section::Signature)) => file.declarations.push(item),
                (_, Some(Section::Rules)) => self.outline.rules.push(item),
                (_, None) => {
                    return Err(slips::with_advice(Fault::new(item, NO_FORMAT), &self.stripped));
                }
            }
        }
        self.outline.files.push(file);
        Ok(self.outline.files.len() - 1)
    }

    /// Takes in the file whose path stands at `place` in the file `from`.
    fn include(&mut self, place: Place, from: Option<&Path>) -> Parsed<usize> {
        let written = &self.sources.text[place.start..place.end];
        let Some(from) = from else {
            let message = "`include` is relative to the file, so this text must be read from one";
            return Err(Fault::new(place, message));
        };
        self.includes += 1;
        if self.includes > MAX_INCLUDES {
            let message = format!("there are more includes than the limit of {MAX_INCLUDES}");
            return Err(Fault::new(place, message));
        }
        let path = from.parent().unwrap_or(from).join(written);
        let name = abridged(&path.display().to_string());
        let refusal =
            |why: &dyn Display| Fault::new(place, format!("cannot include {name}: {why}"));
        let identity = self.store.identity(&path).map_err(|error| refusal(&error))?;
        match self.reached.get(&identity) {
            Some(Progress::Done(index)) => return Ok(*index),
            Some(Progress::Open) => return Err(refusal(&"the includes form a circle")),
            None => {}
        }
        let bytes = self.store.load(&identity).map_err(|error| refusal(&error))?;
        self.sources.bytes += bytes.len();
        if self.sources.bytes > MAX_BYTES {
            let limit = MAX_BYTES >> 20;
            return Err(refusal(&format!("the files together pass the limit of {limit} MiB")));
        }
        let text = decode::text(&bytes).map_err(|reason| refusal(&reason))?;
        if Format::of(&text) != Format::Rules {
            return Err(refusal(&"it is not in the .rules format"));
        }
        let part = self.sources.add(name, &text, place);
        if matches!(self.store, Store::Disk) {
            self.sources.included.push(path.clone());
        }
        self.reached.insert(identity.clone(), Progress::Open);
        let index = self.file(part, Some(&path))?;
        self.reached.insert(identity, Progress::Done(index));
        Ok(index)
    }
}

/// The place between the quotes that end an `include` item.
fn quoted(mut cursor: Cursor) -> Parsed<Place> {
    let start = cursor.at + 1;
    if !cursor.eat("\"") {
        return Err(cursor.expected("a path in double quotes"));
    }
    let place = Place::new(start, cursor.at);
    cursor.expect("\"")?;
    if !cursor.at_end() {
        return Err(cursor.expected("the end of the item"));
    }
    Ok(place)
}
