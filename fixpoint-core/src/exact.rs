//! A sum of floats without rounding, so that taking one away again leaves no trace.

/// The bits from one digit to the next.
const DIGIT: u32 = 32;

/// A multiple of the least positive float, in digits whose carries are put off.
#[derive(Clone, Debug)]
pub(crate) struct ExactSum([i128; 68]);

impl ExactSum {
    pub const ZERO: Self = Self([0; 68]);

    /// Adds a finite number.
    pub fn add(&mut self, number: f64) {
        let (exponent, fraction) =
            ((number.abs().to_bits() >> 52) as u32, number.to_bits() & ((1 << 52) - 1));
        let (whole, shift) = (fraction | u64::from(exponent > 0) << 52, exponent.saturating_sub(1));
        let part = i128::from(whole) << (shift % DIGIT);
        self.0[(shift / DIGIT) as usize] += if number < 0.0 { -part } else { part };
    }

    /// The sum, rounded only now.
    pub fn get(&self) -> f64 {
        self.if_positive(1).or_else(|| self.if_positive(-1).map(|sum| -sum)).unwrap_or(0.0)
    }

    /// The sum times a sign, unless that is negative.
    fn if_positive(&self, sign: i128) -> Option<f64> {
        let (mut carry, mut unit, mut sum) = (0, f64::from_bits(1), 0.0);
        for part in self.0 {
            carry += sign * part;
            if carry as u32 != 0 {
                sum += f64::from(carry as u32) * unit;
            }
            (carry, unit) = (carry >> DIGIT, unit * (1u64 << DIGIT) as f64);
        }
        (carry >= 0).then_some(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_taken_away_leaves_no_trace() {
        for kept in [0.0, 0.1, -3.0, 5e-324, f64::MIN_POSITIVE, f64::MAX, f64::MIN] {
            let (mut sum, others) = (ExactSum::ZERO, [1e300, -0.7, f64::MAX, f64::MAX, 1e-310]);
            others
                .into_iter()
                .chain([kept])
                .chain(others.map(|other| -other))
                .for_each(|number| sum.add(number));
            assert_eq!(sum.get(), kept);
        }
    }
}
