//! How much more may be spent on finding good fixes. With none left, the first that works is taken.

/// The trials that any input gets. It earns another for every few bytes or tokens.
const TRIALS: usize = 40_000;
const BYTES_PER_TRIAL: usize = 4;
/// How many times over the input may be read to compare fixes, and how many bytes besides.
const REREADINGS: usize = 16;
const REREAD_BYTES: usize = 2 << 20;
/// To read so many times more than that passes a limit.
const OVERDRAFT: usize = 16;

pub(super) struct Credit {
    /// That of the input.
    length: usize,
    pub trials: usize,
    /// The bytes or tokens that have been read in whole drafts.
    pub reread: usize,
    /// The same for windows that were too narrow, and for long terminals before a fix.
    pub widened: usize,
}

impl Credit {
    pub fn new(length: usize) -> Credit {
        Credit { length, trials: 0, reread: 0, widened: 0 }
    }

    /// The trials that are left, when fixes have been made up to the given offset `seam`.
    pub fn spare_trials(&self, seam: usize) -> usize {
        (TRIALS + seam / BYTES_PER_TRIAL).saturating_sub(self.trials)
    }

    /// Notes bytes that a trial has scanned again, which is much quicker than to parse them.
    pub fn scan(&mut self, bytes: usize) {
        self.widened += bytes / 16;
    }

    pub fn allows_rereading(&self, seam: usize) -> bool {
        self.reread < self.most_reread() && self.spare_trials(seam) > TRIALS / 2
    }

    /// Whether reading that could not be done without is no longer linear.
    pub fn is_overdrawn(&self) -> bool {
        self.reread.max(self.widened) / OVERDRAFT > self.most_reread()
    }

    fn most_reread(&self) -> usize {
        self.length.saturating_mul(REREADINGS).saturating_add(REREAD_BYTES)
    }
}
