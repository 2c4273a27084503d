//! A layered drawing of a small directed graph (Sugiyama, Tagawa and Toda): nodes go into rows,
//! an edge keeps a gap for itself in each row that it crosses, and rows are sorted by neighbours.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use std::collections::BTreeSet;

/// The width of a row above which further nodes go into the next.
const ROW_WIDTH: f64 = 860.0;
const GAP: f64 = 26.0;
const EDGE_GAP: f64 = 12.0;

/// A node, or the place where an edge crosses a row.
#[derive(Default)]
pub struct Slot {
    pub row: usize,
    /// The middle.
    pub x: f64,
    width: f64,
    neighbours: Vec<usize>,
}

/// An edge between two nodes, or one each way.
pub struct Route {
    /// From top to bottom.
    pub slots: Vec<usize>,
    pub points_down: bool,
    pub points_up: bool,
}

pub struct Layout {
    /// The nodes come first.
    pub slots: Vec<Slot>,
    pub routes: Vec<Route>,
    pub rows: usize,
    pub width: f64,
}

impl Layout {
    /// Places nodes of these `widths`. Edges from a node to itself are left to the caller.
    pub fn new(widths: &[f64], edges: &BTreeSet<(usize, usize)>) -> Self {
        let order = downward_order(widths.len(), edges);
        let linked = |a: usize, b: usize| edges.contains(&(a, b)) || edges.contains(&(b, a));
        let mut slots: Vec<Slot> =
            widths.iter().map(|&width| Slot { width: width + GAP, ..Slot::default() }).collect();
        let (mut used, mut routes) = (vec![0.0; widths.len() + 1], Vec::new());
        // Nodes without edges come last, in rows of their own.
        let is_alone = |&node: &usize| order.iter().all(|&it| it == node || !linked(it, node));
        let (alone, connected): (Vec<usize>, Vec<usize>) =
            order.iter().copied().partition(is_alone);
        let mut place = |slot: &mut Slot, least: usize| {
            let fits = |&row: &usize| used[row] == 0.0 || used[row] + slot.width <= ROW_WIDTH;
            slot.row = (least..used.len()).find(fits).unwrap_or(least);
            used[slot.row] += slot.width;
        };
        for (index, &node) in connected.iter().enumerate() {
            let above = Vec::from_iter(connected[..index].iter().filter(|&&it| linked(it, node)));
            let least = above.iter().map(|&&it| slots[it].row + 1).max().unwrap_or(0);
            place(&mut slots[node], least);
            for &from in above {
                let mut path = vec![from];
                for row in slots[from].row + 1..slots[node].row {
                    path.push(slots.len());
                    slots.push(Slot { row, width: EDGE_GAP, ..Slot::default() });
                }
                path.push(node);
                for link in path.windows(2) {
                    slots[link[0]].neighbours.push(link[1]);
                    slots[link[1]].neighbours.push(link[0]);
                }
                let [points_down, points_up] =
                    [(from, node), (node, from)].map(|it| edges.contains(&it));
                routes.push(Route { slots: path, points_down, points_up });
            }
        }
        let below = connected.iter().map(|&node| slots[node].row + 1).max().unwrap_or(0);
        alone.iter().for_each(|&node| place(&mut slots[node], below));
        let rows = slots.iter().map(|slot| slot.row + 1).max().unwrap_or(0);
        let mut layout = Self { slots, routes, rows, width: 0.0 };
        layout.spread();
        layout
    }

    /// Moves each slot towards its neighbours, sweeping down and up.
    fn spread(&mut self) {
        let mut rows = vec![Vec::new(); self.rows];
        self.slots.iter().enumerate().for_each(|(index, slot)| rows[slot.row].push(index));
        for sweep in 0..9 {
            let downward = sweep % 2 == 0;
            for step in 0..self.rows {
                let row = if downward { step } else { self.rows - 1 - step };
                let wish = |&index: &usize| {
                    let near = self.slots[index].neighbours.iter().map(|&it| &self.slots[it]);
                    let near = near.filter(|it| sweep > 5 || (it.row < row) == downward);
                    let xs = Vec::from_iter(near.map(|it| it.x));
                    let mean = xs.iter().sum::<f64>() / xs.len() as f64;
                    (if xs.is_empty() { self.slots[index].x } else { mean }, index)
                };
                let mut wishes: Vec<(f64, usize)> = rows[row].iter().map(wish).collect();
                wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
                self.pack(&wishes);
            }
        }
        let edge = |sign: f64| {
            let ends = self.slots.iter().map(|slot| sign * slot.x + slot.width / 2.0);
            ends.fold(f64::MIN, f64::max)
        };
        let (left, right) = (-edge(-1.0), edge(1.0));
        self.slots.iter_mut().for_each(|slot| slot.x -= left);
        self.width = right - left;
    }

    /// Puts the slots of a row, in this order and without overlap, as near their wishes as can be:
    /// runs that would overlap merge, and stand at the mean of what their members wish.
    fn pack(&mut self, wishes: &[(f64, usize)]) {
        let (mut runs, mut offsets, mut end) = (Vec::<(f64, usize)>::new(), Vec::new(), 0.0);
        for &(wish, index) in wishes {
            offsets.push(end + self.slots[index].width / 2.0);
            end += self.slots[index].width;
            let (mut total, mut count) = (wish - offsets[offsets.len() - 1], 1);
            while let Some(run) = runs.pop_if(|run| run.0 / run.1 as f64 > total / count as f64) {
                (total, count) = (total + run.0, count + run.1);
            }
            runs.push((total, count));
        }
        let shifts = runs.iter().flat_map(|&(total, count)| vec![total / count as f64; count]);
        for ((&(_, index), offset), shift) in wishes.iter().zip(offsets).zip(shifts) {
            self.slots[index].x = offset + shift;
        }
    }
}

/// The nodes in an order in which only edges on cycles lead backward.
fn downward_order(count: usize, edges: &BTreeSet<(usize, usize)>) -> Vec<usize> {
    let from_root = (0..count).map(|node| (count, node));
    let all = edges.iter().copied().chain(from_root).map(|(from, to)| (from as u32, to as u32));
    let graph = DiGraph::<(), ()>::from_edges(all);
    let mut search = DfsPostOrder::new(&graph, NodeIndex::new(count));
    let finished = Vec::from_iter(std::iter::from_fn(|| search.next(&graph)));
    finished.iter().rev().map(|node| node.index()).filter(|&node| node < count).collect()
}
