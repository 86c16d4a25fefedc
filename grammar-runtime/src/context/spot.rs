//! A place in the real input.

use crate::source::{Bounds, Env, Site, Source};

/// An offset with an environment. Unlike a `Site`, it knows nothing of gaps and of the limit.
#[derive(Clone, Copy)]
pub(crate) struct Spot {
    pub offset: usize,
    pub env: Env,
    pub bounds: Bounds,
}

impl Spot {
    #[inline]
    pub fn new(source: &Source<'_>, offset: usize, env: Env) -> Spot {
        Spot { offset, env, bounds: source.bounds(env) }
    }

    /// Also gives the offset that nothing may read beyond, as a gap or the limit is there.
    #[inline]
    pub fn of(source: &Source<'_>, site: Site) -> (Spot, usize) {
        let stretch = source.stretch(site.position);
        (Spot::new(source, stretch.start, site.env), stretch.end)
    }

    #[inline]
    pub fn is_in_sized(self) -> bool {
        self.bounds.end != Bounds::NO_END
    }

    /// Notes that the input has ended too soon, unless it only seems to.
    pub fn note_cut_short(self, source: &mut Source<'_>) {
        if let Some(history) = source.history.as_mut().filter(|_| !self.is_in_sized()) {
            history.is_cut_short = true;
        }
    }
}
