//! Small terms as arrays, on which millions of narrowing steps a second are possible.

use finis_verify::internal::base::limits::spend;

/// The most symbols and variables in a term.
pub const MAX_SIZE: usize = 400;
/// The number of symbols that cells can tell apart.
pub const MAX_SYMBOLS: usize = 1 << 21;

/// A symbol or variable, and the size of the subterm that it starts. A term is its cells from left
/// to right.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cell(u32);

const SIZE_MASK: u32 = (1 << 10) - 1;
const VARIABLE: u32 = 1 << 10;

impl Cell {
    pub fn variable(number: usize) -> Self {
        Self((number as u32) << 11 | VARIABLE | 1)
    }

    pub fn symbol(number: usize, size: usize) -> Self {
        Self((number as u32) << 11 | size as u32)
    }

    pub fn is_variable(self) -> bool {
        self.0 & VARIABLE != 0
    }

    pub fn number(self) -> usize {
        (self.0 >> 11) as usize
    }

    pub fn size(self) -> usize {
        (self.0 & SIZE_MASK) as usize
    }

    pub fn same_head(self, other: Self) -> bool {
        (self.0 ^ other.0) & !SIZE_MASK == 0
    }
}

/// The subterm that starts at an index.
pub fn subterm(cells: &[Cell], at: usize) -> &[Cell] {
    &cells[at..at + cells[at].size()]
}

/// The indices of the arguments of the subterm at an index.
pub fn arguments(cells: &[Cell], at: usize) -> impl Iterator<Item = usize> {
    let (mut next, end) = (at + 1, at + cells[at].size());
    std::iter::from_fn(move || {
        let own = next;
        next += cells[..end].get(own)?.size();
        Some(own)
    })
}

/// Whether two terms have different symbols at a position that both have.
pub fn clash(a: &[Cell], b: &[Cell]) -> bool {
    let (mut i, mut j) = (0, 0);
    while i < a.len() {
        if a[i].is_variable() || b[j].is_variable() {
            (i, j) = (i + a[i].size(), j + b[j].size());
        } else if a[i].same_head(b[j]) {
            (i, j) = (i + 1, j + 1);
        } else {
            return true;
        }
    }
    false
}

const NONE: usize = usize::MAX;

/// Two terms and perhaps a rule, one after another, and a substitution on them.
#[derive(Default)]
pub struct Workspace {
    cells: Vec<Cell>,
    /// For each variable, the index of its image.
    bindings: Vec<usize>,
    renaming: Vec<usize>,
    variables_written: usize,
    /// The latest result, whose variables are numbered by first occurrence.
    pub output: Vec<Cell>,
}

impl Workspace {
    pub fn load(&mut self, cells: &[Cell]) {
        self.cells.clear();
        self.bindings.clear();
        self.append(cells);
    }

    /// Adds terms with their variables renamed apart, and gives the index of the first.
    fn append(&mut self, cells: &[Cell]) -> usize {
        spend(8 + cells.len() / 2);
        let (start, offset, mut bound) =
            (self.cells.len(), self.bindings.len(), self.bindings.len());
        self.cells.extend(cells.iter().map(|&cell| {
            if !cell.is_variable() {
                return cell;
            }
            bound = bound.max(cell.number() + offset + 1);
            Cell::variable(cell.number() + offset)
        }));
        self.bindings.resize(bound, NONE);
        start
    }

    fn follow(&self, mut at: usize) -> usize {
        while self.cells[at].is_variable() && self.bindings[self.cells[at].number()] != NONE {
            at = self.bindings[self.cells[at].number()];
        }
        at
    }

    fn occurs(&self, variable: Cell, at: usize) -> bool {
        spend(1);
        subterm(&self.cells, at).iter().filter(|cell| cell.is_variable()).any(|&cell| {
            let image = self.bindings[cell.number()];
            cell == variable || image != NONE && self.occurs(variable, image)
        })
    }

    fn unify(&mut self, a: usize, b: usize) -> bool {
        spend(1);
        let (a, b) = (self.follow(a), self.follow(b));
        let (a, b) = if self.cells[b].is_variable() { (b, a) } else { (a, b) };
        let (x, y) = (self.cells[a], self.cells[b]);
        if x.is_variable() {
            if x != y {
                if self.occurs(x, b) {
                    return false;
                }
                self.bindings[x.number()] = b;
            }
            return true;
        }
        let (mut i, mut j) = (a + 1, b + 1);
        while x.same_head(y) && i < a + x.size() {
            if !self.unify(i, j) {
                return false;
            }
            (i, j) = (i + self.cells[i].size(), j + self.cells[j].size());
        }
        x.same_head(y)
    }

    /// Writes the instance of the subterm at `at`, with that at `new` for that at `old`, unless the
    /// output grows past `end`.
    fn write(&mut self, at: usize, [old, new]: [usize; 2], end: usize) -> bool {
        if at == old {
            return self.write(new, [NONE; 2], end);
        }
        let (cell, start) = (self.cells[at], self.output.len());
        if cell.is_variable() {
            if self.bindings[cell.number()] != NONE {
                return self.write(self.bindings[cell.number()], [NONE; 2], end);
            }
            if self.renaming[cell.number()] == NONE {
                self.renaming[cell.number()] = self.variables_written;
                self.variables_written += 1;
            }
            self.output.push(Cell::variable(self.renaming[cell.number()]));
            return start < end;
        }
        self.output.push(cell);
        let mut next = at + 1;
        while next < at + cell.size() {
            if start >= end || !self.write(next, [old, new], end) {
                return false;
            }
            next += self.cells[next].size();
        }
        self.output[start] = Cell::symbol(cell.number(), self.output.len() - start);
        start < end
    }

    /// Writes the instances of the two terms, if neither has more than `size` cells.
    fn write_both(&mut self, replacement: [usize; 2], size: usize) -> bool {
        self.output.clear();
        self.renaming.clear();
        self.renaming.resize(self.bindings.len(), NONE);
        self.variables_written = 0;
        let fits = self.write(0, replacement, size)
            && self.write(self.cells[0].size(), replacement, self.output.len() + size);
        spend(self.output.len());
        fits
    }

    /// Narrows at an index of the two terms by a rule, given as its sides. Returns nothing if they
    /// do not unify, and else whether the result is small enough to be in the output.
    pub fn narrow(
        &mut self,
        terms: &[Cell],
        at: usize,
        rule: &[Cell],
        size: usize,
    ) -> Option<bool> {
        self.load(terms);
        let lhs = self.append(rule);
        self.unify(at, lhs).then(|| self.write_both([at, lhs + rule[0].size()], size))
    }

    /// An instance of `s` that matches the same instance of `t`, for the two terms `s` and `t`.
    /// This is semi-unification, given up after a few instantiations.
    pub fn semi_unify(&mut self, terms: &[Cell]) -> Option<&[Cell]> {
        self.load(terms);
        for _ in 0..12 {
            let (s, t) = self.cells.split_at(self.cells[0].size());
            if clash(s, t) {
                return None;
            }
            let Some((a, b)) = self.obstacle() else { return Some(subterm(&self.cells, 0)) };
            let resolved = if a < self.cells[0].size() {
                // A variable of `t` faces a symbol of `s`, so it stands for an instance of that.
                let pattern = subterm(&self.cells, a).to_vec();
                !pattern.contains(&self.cells[b]) && {
                    let copy = self.append(&pattern);
                    self.unify(b, copy)
                }
            } else {
                self.unify(a, b)
            };
            if !resolved || !self.write_both([NONE; 2], MAX_SIZE) {
                return None;
            }
            let output = std::mem::take(&mut self.output);
            self.load(&output);
            self.output = output;
        }
        None
    }

    /// Why `s` does not match `t`, with which it does not clash: a symbol of `s` and the variable
    /// that faces it, or two different subterms of `t` that face one variable.
    fn obstacle(&mut self) -> Option<(usize, usize)> {
        let (cells, images) = (&self.cells, &mut self.renaming);
        images.clear();
        images.resize(self.bindings.len(), NONE);
        let (mut at, mut too_general) = (0, None);
        let mut facing = cells[0].size();
        while at < cells[0].size() {
            let (own, other) = (cells[at], cells[facing]);
            if own.is_variable() {
                let image = &mut images[own.number()];
                *image = facing.min(*image);
                if subterm(cells, *image) != subterm(cells, facing) {
                    return Some((*image, facing));
                }
            } else if other.is_variable() {
                too_general = too_general.or(Some((at, facing)));
            } else {
                (at, facing) = (at + 1, facing + 1);
                continue;
            }
            (at, facing) = (at + own.size(), facing + other.size());
        }
        too_general
    }
}
