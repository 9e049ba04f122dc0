//! Logarithms in integers, and the functions of a count that entropies are sums of.

use super::{Bits, Cost};

/// Logarithms carry this many binary digits after the point, of which about 50 are right, so that
/// they can be multiplied by any count.
const PRECISION: u32 = 56;
/// A mantissa is a number below 2 with this many binary digits after the point.
const MANTISSA: u32 = 63;
/// log₂ e, as a mantissa.
const LOG2_E: u64 = 0xb8aa_3b29_5c17_f0bc;
/// The leading digits of a mantissa that index [`LOG_TABLE`], which then takes 16 KiB.
const INDEX_BITS: u32 = 10;
/// Curves are tabulated below this count. From here on Stirling's series is good to 2·10⁻⁶ bits.
const TABULATED: usize = 1 << 16;

/// The logarithm and the reciprocal of 1 + i/1024.
static LOG_TABLE: [(u64, u64); 1 << INDEX_BITS] = {
    let mut table = [(0, 0); 1 << INDEX_BITS];
    let mut index = 0;
    while index < table.len() {
        let point = ((table.len() + index) as u128) << (MANTISSA - INDEX_BITS);
        // Squaring doubles a logarithm, which shifts its next digit in front of the point.
        let (mut power, mut log, mut digits) = (point, 0, 0);
        while digits < PRECISION {
            power = (power * power) >> MANTISSA;
            let digit = power >> (MANTISSA + 1);
            power >>= digit;
            log = 2 * log + digit as u64;
            digits += 1;
        }
        table[index] = (log, ((1 << (2 * MANTISSA)) / point) as u64);
        index += 1;
    }
    table
};

/// log₂ of a positive `value`, with [`PRECISION`] digits after the point.
pub(super) fn log2(value: u64) -> u64 {
    let times = |a: u64, b: u64| ((u128::from(a) * u128::from(b)) >> MANTISSA) as u64;
    let mantissa = value << value.leading_zeros();
    let rest_bits = MANTISSA - INDEX_BITS;
    let (log, reciprocal) = LOG_TABLE[(mantissa >> rest_bits) as usize % LOG_TABLE.len()];
    let rest = times(mantissa % (1 << rest_bits), reciprocal);
    let square = times(rest, rest);
    let natural = rest - square / 2 + times(square, rest / 3 - square / 4);
    (u64::from(value.ilog2()) << PRECISION)
        + log
        + (times(natural, LOG2_E) >> (MANTISSA - PRECISION))
}

/// Rounds from the precision of [`log2`] to that of [`Bits`].
pub(super) fn round(value: u128) -> u64 {
    let dropped = PRECISION - Bits::FRACTION;
    ((value + (1 << (dropped - 1))) >> dropped) as u64
}

/// A convex function of a count c, with the value 0 at 0.
#[derive(Clone, Copy, Debug)]
pub(super) enum Function {
    /// c log c.
    Product,
    /// The sum of log(`base` + i·2^`shift`) over i < c. With base 1 and shift 0 it is log c!.
    Rising { base: u64, shift: u32 },
}

impl Function {
    /// The function itself or, for a rising product, its Stirling series without the constant.
    fn closed_form(self, count: usize) -> i128 {
        match self {
            Self::Product => count as i128 * i128::from(log2(count.max(1) as u64)),
            Self::Rising { base, shift } => {
                let factor = base + ((count as u64) << shift);
                let log_e = i128::from(LOG2_E >> (MANTISSA - PRECISION));
                let log = i128::from(log2(factor));
                ((i128::from(factor) * (log - log_e)) >> shift) - log / 2
            }
        }
    }
}

/// λ times a [`Function`], less a constant from count 1 on, in the [unit](Cost::unit_log) of a cost.
/// Values wrap below zero.
#[derive(Clone, Debug)]
pub(super) struct Curve {
    function: Function,
    table: Vec<u64>,
    /// What the closed form lacks to continue the table.
    constant: i128,
    /// λ in raw [`Bits`].
    factor: u64,
    unit_log: u32,
    subtrahend: u64,
}

impl Curve {
    /// A curve for counts up to `max_count`.
    pub(super) fn new(function: Function, cost: &Cost, subtrahend: Bits, max_count: usize) -> Self {
        let (factor, unit_log) = (cost.entropy_factor.raw(), cost.unit_log());
        let subtrahend = subtrahend.raw() >> unit_log;
        let mut curve =
            Self { function, table: vec![0], constant: 0, factor, unit_log, subtrahend };
        let mut value = 0;
        for count in 1..=max_count.min(TABULATED) {
            value = match function {
                Function::Product => function.closed_form(count),
                Function::Rising { base, shift } => {
                    value + i128::from(log2(base + ((count as u64 - 1) << shift)))
                }
            };
            curve.table.push(curve.scaled(value));
        }
        curve.constant = value - function.closed_form(curve.table.len() - 1);
        curve
    }

    /// The curve's value where its function has `value`.
    fn scaled(&self, value: i128) -> u64 {
        let scaled = (value as u128 * u128::from(self.factor)) >> (Bits::FRACTION + self.unit_log);
        round(scaled).wrapping_sub(self.subtrahend)
    }

    #[inline]
    pub(super) fn at(&self, count: usize) -> u64 {
        self.table.get(count).copied().unwrap_or_else(|| self.beyond_table(count))
    }

    #[inline(never)]
    fn beyond_table(&self, count: usize) -> u64 {
        self.scaled(self.function.closed_form(count) + self.constant)
    }

    /// How much the curve rises from each count below `counts` to the next: under 128 bits.
    pub(super) fn increments(&self, counts: usize) -> Vec<i32> {
        let mut last = 0;
        let increment = |count| {
            let value = self.at(count);
            value.wrapping_sub(std::mem::replace(&mut last, value)) as i32
        };
        (1..=counts).map(increment).collect()
    }
}
