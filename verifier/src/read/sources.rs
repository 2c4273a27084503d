//! The texts of a problem's files, joined so that one byte offset names a file and a place in it.

use super::Fault;
use crate::base::decode::line_and_column;
use crate::certificate::higher_order::syntax::Place;
use std::path::PathBuf;

pub struct Sources {
    pub text: String,
    /// The number of bytes in all files, as they are stored.
    pub bytes: usize,
    /// The paths of all files but the first.
    pub included: Vec<PathBuf>,
    /// The name of each file, and its part of `text`.
    files: Vec<(String, Place)>,
}

impl Sources {
    pub fn new(name: &str, text: String, bytes: usize) -> Self {
        let files = vec![(name.to_owned(), Place::new(0, text.len()))];
        Self { text, bytes, included: Vec::new(), files }
    }

    /// Adds an included file, and returns its part of the text.
    pub fn add(&mut self, name: String, path: PathBuf, text: &str) -> Place {
        // The gap keeps the end of one file apart from the start of the next.
        self.text.push('\n');
        let part = Place::new(self.text.len(), self.text.len() + text.len());
        self.text.push_str(text);
        self.files.push((name, part));
        self.included.push(path);
        part
    }

    /// The name, the start and the text of the file that has byte `at`.
    pub fn file_at(&self, at: usize) -> (&str, usize, &str) {
        let (name, part) =
            &self.files[self.files.partition_point(|(_, part)| part.start <= at) - 1];
        (name, part.start, &self.text[part.start..part.end])
    }

    /// The file, line and column of byte `at`.
    pub fn position(&self, at: usize) -> (&str, usize, usize) {
        let (name, start, text) = self.file_at(at);
        let (line, column) = line_and_column(text, at - start);
        (name, line, column)
    }

    pub fn render(&self, fault: Fault) -> String {
        let (name, start, text) = self.file_at(fault.place.start);
        let place = Place::new(fault.place.start - start, fault.place.end.saturating_sub(start));
        Fault { place, ..fault }.render(name, text)
    }
}
