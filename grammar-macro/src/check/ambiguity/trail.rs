//! What the pairs of a search have done so far, from which their input is put together.

use crate::{
    analysis::{Shortest, StateId, Way},
    check::example::{Piece, pieces},
};

/// What both parsers have done.
#[derive(Clone, Copy)]
pub enum Move {
    Pass(Piece),
    /// They go from this state to the end of its rule in the shortest way.
    Finish(StateId),
    /// They come to this state in the shortest way, before all that they have done so far.
    Lead(StateId),
}

/// Names a move and all those before it.
pub type Trail = usize;

struct Link {
    last: Move,
    before: Option<Trail>,
}

/// All trails, with what they share stored once.
#[derive(Default)]
pub struct Trails(Vec<Link>);

impl Trails {
    pub fn push(&mut self, before: Option<Trail>, last: Move) -> Trail {
        self.0.push(Link { last, before });
        self.0.len() - 1
    }

    pub fn pieces(&self, mut trail: Option<Trail>, shortest: &Shortest<'_>) -> Vec<Piece> {
        let (mut leads, mut backwards) = (Way::new(), Vec::new());
        while let Some(index) = trail {
            match self.0[index].last {
                Move::Pass(piece) => backwards.push(piece),
                Move::Finish(state) => {
                    let mut way = Way::new();
                    shortest.finish(state, &mut way);
                    for &passed in way.iter().rev() {
                        backwards.push(Piece::Passing(passed));
                    }
                }
                Move::Lead(state) => shortest.lead(state, &mut leads),
            }
            trail = self.0[index].before;
        }
        let mut all = pieces(&leads);
        while let Some(piece) = backwards.pop() {
            all.push(piece);
        }
        all
    }
}
