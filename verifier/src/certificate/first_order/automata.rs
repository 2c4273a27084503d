//! The tree automata of `<bounds>`.

use crate::certificate::codec::{Codec, El, Many, Own, Reader, Shape, Tree, Writer};
use crate::certificate::macros::tree;
use crate::failure::Checked;
use crate::terms::first_order::Name;
use std::sync::Arc;

pub type State = Arc<str>;

const STATE: El<Own> = El("state", Own);
const HEIGHT: El<Own> = El("height", Own);

/// The form of a list of final states.
pub const FINAL_STATES: El<Many<El<Own>>> = El("finalStates", Many(STATE));

tree! {
    /// Which symbols of a redex give the height of its reduct.
    pub enum Enrichment in "type" { Roof = "roof", Match = "match" }

    pub struct TreeAutomaton = "treeAutomaton" {
        finals: Vec<State> = FINAL_STATES,
        transitions: Vec<Transition> = El("transitions", Many(Own)),
    }

    pub struct Transition = "transition" {
        source: Source = El("lhs", Own),
        target: State = El("rhs", STATE),
    }

    /// Why the automaton's language is closed under rewriting.
    pub enum Closure in "criterion" { Compatibility = "compatibility" }
}

/// The left side of a transition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Source {
    Symbol { name: Name, height: usize, args: Vec<State> },
    State(State),
}

impl Tree for Source {
    fn starts(tag: &str) -> bool {
        tag == STATE.0 || <Name as Tree>::starts(tag)
    }
    fn read(from: &mut Reader) -> Checked<Self> {
        if from.peek() == Some(STATE.0) {
            return STATE.read(from).map(Self::State);
        }
        let name = Tree::read(from)?;
        Ok(Self::Symbol { name, height: HEIGHT.read(from)?, args: Many(STATE).read(from)? })
    }
    fn write(&self, to: &mut Writer) {
        match self {
            Self::Symbol { name, height, args } => {
                name.write(to);
                HEIGHT.write(height, to);
                Many(STATE).write(args, to);
            }
            Self::State(state) => STATE.write(state, to),
        }
    }
    fn shape() -> Shape {
        let state = Codec::<State>::shape(&STATE);
        let args = Shape::Many(Box::new(state.clone()));
        let symbol = Shape::Sequence(vec![Name::shape(), Codec::<usize>::shape(&HEIGHT), args]);
        Shape::Choice(vec![symbol, state])
    }
}
