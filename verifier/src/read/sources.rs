//! The texts of a problem's files, joined so that one byte offset names a file and a place in it.

use super::Fault;
use crate::base::decode::line_and_column;
use crate::certificate::higher_order::syntax::Place;
use std::path::PathBuf;

pub struct Sources {
    pub text: String,
    /// The number of bytes in all files, as they are stored.
    pub bytes: usize,
    /// The paths of the included files that came from the disk.
    pub included: Vec<PathBuf>,
    /// The name of each file, and its part of `text`.
    files: Vec<(String, Place)>,
    /// For each file but the first, the path in the first file's `include` that leads to it.
    entries: Vec<Place>,
}

/// An error or a warning, as an editor of the first file shows it.
#[derive(Clone, Debug)]
pub struct Mark {
    /// Bytes of that file's decoded text. There are none if the file as a whole is at fault.
    pub place: Option<Place>,
    pub message: String,
}

impl Sources {
    pub fn new(name: &str, text: String, bytes: usize) -> Self {
        let files = vec![(name.to_owned(), Place::new(0, text.len()))];
        Self { text, bytes, included: Vec::new(), files, entries: Vec::new() }
    }

    /// Adds a file whose path is `written` in an earlier one, and returns its part of the text.
    pub fn add(&mut self, name: String, text: &str, written: Place) -> Place {
        self.entries.push(self.entry_to(written.start).unwrap_or(written));
        // The gap keeps the end of one file apart from the start of the next.
        self.text.push('\n');
        let part = Place::new(self.text.len(), self.text.len() + text.len());
        self.text.push_str(text);
        self.files.push((name, part));
        part
    }

    fn index_at(&self, at: usize) -> usize {
        self.files.partition_point(|(_, part)| part.start <= at) - 1
    }

    /// If byte `at` is in an included file, the place in the first file that leads there.
    fn entry_to(&self, at: usize) -> Option<Place> {
        self.index_at(at).checked_sub(1).map(|included| self.entries[included])
    }

    /// The name, the start and the text of the file that has byte `at`.
    pub fn file_at(&self, at: usize) -> (&str, usize, &str) {
        let (name, part) = &self.files[self.index_at(at)];
        (name, part.start, &self.text[part.start..part.end])
    }

    /// The file, line and column of byte `at`.
    pub fn position(&self, at: usize) -> (&str, usize, usize) {
        let (name, start, text) = self.file_at(at);
        let (line, column) = line_and_column(text, at - start);
        (name, line, column)
    }

    /// A `fault` in an included file is marked at the `include`, and says where it really is.
    pub fn mark(&self, fault: &Fault) -> Mark {
        match self.entry_to(fault.place.start) {
            Some(entry) => Mark { place: Some(entry), message: self.render(fault.clone()) },
            None => Mark { place: Some(fault.place), message: fault.message.clone() },
        }
    }

    pub fn render(&self, fault: Fault) -> String {
        let (name, start, text) = self.file_at(fault.place.start);
        let place = Place::new(fault.place.start - start, fault.place.end.saturating_sub(start));
        Fault { place, ..fault }.render(name, text)
    }
}
