//! Graphs that are small enough to draw.

use super::label::Label;
use super::markup::{counted, plain};
use std::collections::BTreeSet;

/// The most pairs and edges of a dependency graph that is drawn pair by pair.
const MOST_PAIRS: usize = 40;
const MOST_EDGES: usize = 60;
/// The most parts that are all drawn, and how many are drawn of more. A set of them fits a `u64`.
const MOST_PARTS: usize = 24;
const CHOSEN_PARTS: usize = 12;

pub struct Figure {
    pub caption: String,
    pub nodes: Vec<Node>,
    pub edges: BTreeSet<(usize, usize)>,
}

/// Its texts are markup.
pub struct Node {
    pub text: String,
    /// What shows when the reader points at it.
    pub detail: String,
    /// Nodes of one group have one colour.
    pub group: Option<usize>,
}

/// A strongly connected part of a graph, drawn as one node.
pub struct Part {
    pub node: Node,
    /// If not all parts fit, those for which this is greatest are drawn.
    pub weight: usize,
    /// The parts that an edge leads to. Only later ones count.
    pub successors: Vec<usize>,
}

impl Figure {
    /// The order among `parts`, without the edges that follow from others.
    pub fn of_order(caption: &str, parts: Vec<Part>, nouns: &str) -> Option<Self> {
        let total = parts.len();
        let mut shown = Vec::from_iter((0..total).filter(|&part| parts[part].weight > 0));
        shown.sort_by_key(|&part| std::cmp::Reverse(parts[part].weight));
        let wanted = shown.len();
        shown.truncate(if wanted > MOST_PARTS { CHOSEN_PARTS } else { wanted });
        shown.sort_unstable();
        let bit = |part: usize| shown.binary_search(&part).map_or(0, |node| 1_u64 << node);
        let mut below = vec![0_u64; total];
        for (index, part) in parts.iter().enumerate().rev() {
            let later = part.successors.iter().filter(|&&next| next > index);
            below[index] = later.fold(0, |set, &next| set | bit(next) | below[next]);
        }
        let members = |set: u64| (0..shown.len()).filter(move |node| set >> node & 1 == 1);
        let mut edges = BTreeSet::new();
        for (from, &part) in shown.iter().enumerate() {
            let implied = members(below[part]).fold(0, |set, node| set | below[shown[node]]);
            edges.extend(members(below[part] & !implied).map(|to| (from, to)));
        }
        let caption = match shown.len() == wanted {
            true => caption.to_owned(),
            false => {
                format!("{caption} Of {wanted} {nouns}, the {CHOSEN_PARTS} largest are drawn.")
            }
        };
        let kept = parts.into_iter().enumerate().filter(|(index, _)| bit(*index) != 0);
        let nodes: Vec<Node> = kept.map(|(_, part)| part.node).collect();
        (!nodes.is_empty()).then_some(Self { caption, nodes, edges })
    }

    /// A dependency graph on `pairs`, which are given with their names and their text, and are
    /// sorted by their `components`. Each of those is a number of pairs and, if it has a cycle,
    /// a name. `candidates` gives at least the successors of a pair.
    pub fn of_pairs<I: IntoIterator<Item = usize>>(
        pairs: &[(Label, String)],
        components: &[(usize, Option<Label>)],
        candidates: impl Fn(usize) -> I,
        is_edge: impl Fn(usize, usize) -> bool,
    ) -> Option<Self> {
        let sizes = components.iter().map(|(size, _)| *size).enumerate();
        let home: Vec<usize> = sizes.flat_map(|(at, size)| std::iter::repeat_n(at, size)).collect();
        let possible = |from| candidates(from).into_iter().map(move |to| (from, to));
        let possible = || (0..pairs.len()).flat_map(possible);
        let mut groups = 0..;
        let groups: Vec<Option<usize>> =
            components.iter().map(|(_, name)| name.as_ref().and_then(|_| groups.next())).collect();
        if pairs.len() <= MOST_PAIRS {
            let edges: BTreeSet<_> = possible().filter(|&(from, to)| is_edge(from, to)).collect();
            if edges.len() <= MOST_EDGES {
                let nodes = pairs.iter().zip(&home).map(|((name, text), &at)| Node {
                    text: match &components[at].1 {
                        Some(component) => format!("{name} {component}"),
                        None => name.to_string(),
                    },
                    detail: text.clone(),
                    group: groups[at],
                });
                let caption = "The dependency graph. An arrow leads to a pair that may come next. \
                               A pair in colour belongs to the component named in its box.";
                let figure = Self { caption: caption.into(), nodes: nodes.collect(), edges };
                return (!pairs.is_empty()).then_some(figure);
            }
        }
        let mut links = BTreeSet::new();
        for (from, to) in possible().filter(|&(from, to)| home[from] < home[to]) {
            if !links.contains(&(home[from], home[to])) && is_edge(from, to) {
                links.insert((home[from], home[to]));
            }
        }
        let parts = components.iter().enumerate().map(|(at, (size, name))| {
            let first = pairs.get(home.partition_point(|&other| other < at));
            let name = name.as_ref().map(|name| plain(&name.to_string()));
            Part {
                weight: if name.is_some() { *size } else { 0 },
                node: Node {
                    text: format!("{}: {}", name.unwrap_or_default(), counted(*size, "pair")),
                    detail: first.map(|(name, text)| format!("{name} {text}")).unwrap_or_default(),
                    group: groups[at],
                },
                successors: links.range((at, 0)..(at + 1, 0)).map(|link| link.1).collect(),
            }
        });
        let caption = "The dependency graph, condensed to its components with cycles. A path of \
                       arrows leads to each component that a chain may reach.";
        Self::of_order(caption, parts.collect(), "components")
    }
}
