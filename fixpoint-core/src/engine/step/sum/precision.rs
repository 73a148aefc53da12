//! How a sum's tolerance is shared out, so that the errors stay within it.
//!
//! Without damping, residuals of at most e times each seed leave an error of at most e times each exact value; and
//! positive values that leave so little prove that the sum converges.
//!
//! With damping d, the errors of the scaled values add up to at most (gross + |net|) / ((1 - d) × held), in the terms of
//! the [`Balance`]. That is at most 2e if no residual exceeds e(1 - d) times what its variable holds. But most lie well
//! below their limits, and their signs cancel. So the limits get as much leeway as the balance allows.

use crate::Error;
use crate::state::books::Balance;

/// The shares of the tolerance for e, for a value on show that lags behind, and for the total by which all are divided.
const RESIDUALS: f64 = 0.35;
const LAG: f64 = 0.17;
const DRIFT: f64 = 0.1;

/// A share so small that it does not count, even for each of 2³² variables.
const NEGLIGIBLE: f64 = 1.0 / (1u64 << 44) as f64;

#[derive(Clone, Copy)]
pub(super) struct Precision {
    tolerance: f64,
    pub damping: Option<f64>,
}

impl Precision {
    pub fn new(field: &'static str, tolerance: f64, damping: Option<f64>) -> Result<Self, Error> {
        let reason = match damping {
            _ if !(1e-10..=0.1).contains(&tolerance) => {
                format!("the tolerance must be from 1e-10 to 0.1, and is {tolerance:?}")
            }
            Some(damping) if !(0.0..=0.999).contains(&damping) => {
                format!("the damping must be from 0 to 0.999, and is {damping:?}")
            }
            _ => return Ok(Self { tolerance, damping }),
        };
        Err(Error::Params { field, reason })
    }

    /// How large the residual of a random walk's variable may stay.
    #[inline]
    pub fn limit_by_value(self, damping: f64, held: f64, peak: f64) -> f64 {
        RESIDUALS * self.tolerance * (1.0 - damping) * (held + self.floor(peak))
    }

    /// The same without damping.
    #[inline]
    pub fn limit_by_seed(self, seed: f64) -> f64 {
        RESIDUALS * self.tolerance * seed
    }

    /// The error that a random walk's residuals may leave, as a share of what is allowed.
    pub fn usage(self, damping: f64, balance: Balance) -> f64 {
        (balance.gross + balance.net.abs())
            / (2.0 * RESIDUALS * self.tolerance * (1.0 - damping) * balance.held)
    }

    /// Whether rounding would swamp a residual of this limit.
    #[inline]
    pub fn is_beyond_floats(held: f64, limit: f64) -> bool {
        !held.is_finite() || held * 32.0 * f64::EPSILON > limit
    }

    /// What a random walk's variable may hold and count as 0. Without this, one that is cut off would fade for ever.
    #[inline]
    pub fn floor(self, peak: f64) -> f64 {
        NEGLIGIBLE * self.tolerance * peak
    }

    /// Whether the floor no longer is negligible beside the total.
    pub fn has_shrunk(total: f64, peak: f64) -> bool {
        16.0 * total < peak
    }

    #[inline]
    pub fn lags(self, shown: f64, value: f64) -> bool {
        (shown - value).abs() > LAG * self.tolerance * value
    }

    pub fn has_drifted(self, shown_total: f64, total: f64) -> bool {
        (total - shown_total).abs() > DRIFT * self.tolerance * shown_total
    }

    /// Whether so many adjustments of the total can have left a rounding error that counts.
    pub fn is_worn_by(self, adjustments: u64) -> bool {
        adjustments as f64 * f64::EPSILON > self.tolerance / 2000.0
    }
}
