//! The sizes of the two moves that each packed token makes. A table with only short shapes lets a
//! decoder use narrow ones, which cross fewer cache lines.

use lzkit_cost::profile::{Step, Work};

/// The bytes that a token's literal move and copy move carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Moves {
    pub(super) literals: u8,
    pub(super) copy: u8,
}

impl Moves {
    pub(super) const WIDEST: Self = Self { literals: 32, copy: 32 };
    /// Those that the tuned decoder has a loop for, narrowest first.
    pub(super) const ALL: [Self; 5] = [
        Self { literals: 8, copy: 16 },
        Self { literals: 16, copy: 16 },
        Self { literals: 8, copy: 32 },
        Self { literals: 16, copy: 32 },
        Self::WIDEST,
    ];

    /// The narrowest that carry this many bytes.
    pub(super) fn covering(literals: u8, copy: u8) -> Self {
        let covers = |moves: &Self| moves.literals >= literals && moves.copy >= copy;
        Self::ALL.into_iter().find(covers).unwrap_or(Self::WIDEST)
    }

    /// The steps of one token.
    pub(super) fn token_work(self) -> Work {
        let mut work = Work::default();
        work[Step::PackedToken] = 1;
        work[Step::WideLiterals] = (self.literals / 16).into();
        work[Step::WideCopy] = (self.copy / 32).into();
        work
    }
}
