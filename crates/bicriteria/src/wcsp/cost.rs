use std::iter::Sum;
use std::ops::{Add, AddAssign};

/// What an edge or a path takes, in the units of its models.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Cost {
    /// The compressed size.
    pub space: u64,
    /// The time to decode.
    pub time: u64,
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { space: self.space + other.space, time: self.time + other.time }
    }
}

impl AddAssign for Cost {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sum for Cost {
    fn sum<I: Iterator<Item = Self>>(costs: I) -> Self {
        costs.fold(Self::default(), Add::add)
    }
}

/// An exchange rate between space and time. The paper's multiplier λ is `time / space`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Weights {
    /// The price of a unit of space.
    pub space: u64,
    /// The price of a unit of time.
    pub time: u64,
}

impl Weights {
    /// Only space counts.
    pub const SPACE: Self = Self { space: 1, time: 0 };
    /// Only time counts.
    pub const TIME: Self = Self { space: 0, time: 1 };

    /// The weighted sum of a cost's two parts.
    pub fn price(self, cost: Cost) -> u128 {
        let space = u128::from(self.space) * u128::from(cost.space);
        space.saturating_add(u128::from(self.time) * u128::from(cost.time))
    }
}

/// A limit on one resource. The other is the objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Budget {
    /// The least space within this time.
    Time(u64),
    /// The least time within this space.
    Space(u64),
}

impl Budget {
    /// The limit itself.
    pub fn limit(self) -> u64 {
        let (Self::Time(limit) | Self::Space(limit)) = self;
        limit
    }

    /// The part of `cost` that is limited.
    pub fn resource(self, cost: Cost) -> u64 {
        self.orient(cost.space, cost.time).1
    }

    /// The part of `cost` that is minimised.
    pub fn objective(self, cost: Cost) -> u64 {
        self.orient(cost.space, cost.time).0
    }

    /// Whether `cost` is within the limit.
    pub fn allows(self, cost: Cost) -> bool {
        self.resource(cost) <= self.limit()
    }

    /// Turns (space, time) into (objective, resource), and back.
    pub(crate) fn orient<T>(self, first: T, second: T) -> (T, T) {
        match self {
            Self::Time(_) => (first, second),
            Self::Space(_) => (second, first),
        }
    }

    /// The weights that put these prices on the objective and on the resource.
    pub(super) fn weights(self, objective: u64, resource: u64) -> Weights {
        let (space, time) = self.orient(objective, resource);
        Weights { space, time }
    }

    /// The objective at which the line through `cost` of constant price meets the limit, rounded
    /// up. If `cost` is the cheapest under `weights`, this is the Lagrangian bound φ(λ).
    pub(super) fn intercept(self, cost: Cost, weights: Weights) -> u64 {
        let (on_objective, on_resource) = self.orient(weights.space, weights.time);
        if on_objective == 0 {
            return 0;
        }
        let allowance = u128::from(on_resource) * u128::from(self.limit());
        let value = weights.price(cost).saturating_sub(allowance).div_ceil(on_objective.into());
        value.try_into().unwrap_or(u64::MAX)
    }
}
