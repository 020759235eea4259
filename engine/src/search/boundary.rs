//! One estimate of the chance that a state is solvable: how far its load lies from the *boundary*, the load at
//! which half of the states like it are. More parts pack better, so the boundary rises with their number.

use std::f32::consts::LN_2;

use crate::model::{Outcome, Part};
use crate::tuning::{LOAD_STEP, Mechanism, Parameters, SEVERAL_PARTS};

/// How the mass of a state is spread over its parts.
#[derive(Clone, Copy, Default)]
pub struct Spread {
    mass: i64,
    squares: i64,
}

impl Spread {
    /// That of these parts.
    pub fn of(parts: &[Part]) -> Spread {
        let mut spread = Spread::default();
        parts.iter().for_each(|part| spread.add(part.mass() as i64, 1));
        spread
    }

    /// Adds so many parts of this mass, or takes them away.
    #[inline(always)]
    pub fn add(&mut self, mass: i64, count: i64) {
        self.mass += count * mass;
        self.squares += count * mass * mass;
    }

    /// The logarithm of the number of equal parts that would be spread alike.
    #[inline(always)]
    fn logarithm(self) -> f32 {
        rough_ln((self.mass * self.mass).max(1) as f32 / self.squares.max(1) as f32)
    }
}

/// The logarithm of a positive number, to within 0.006. The exact one would take a fifth of the time of annealing.
#[inline(always)]
pub fn rough_ln(x: f32) -> f32 {
    const MANTISSA: u32 = 1 << 23;
    let (exponent, fraction) =
        ((x.to_bits() / MANTISSA) as f32 - 127.0, (x.to_bits() % MANTISSA) as f32 / MANTISSA as f32);
    // A parabola through both ends approximates log2(1 + fraction).
    (exponent + fraction + 0.3466 * fraction * (1.0 - fraction)) * LN_2
}

/// The boundary as a function of the spread.
#[derive(Clone, Copy)]
pub struct Boundary {
    base: f32,
    slope: f32,
}

impl Boundary {
    /// The one that the parameters give.
    pub fn new(parameters: &Parameters) -> Boundary {
        Boundary { base: parameters.boundary, slope: parameters.boundary_slope }
    }

    /// The load at which half of the states of this spread are solvable.
    pub fn of(self, spread: Spread) -> f32 {
        self.at(spread.logarithm())
    }

    #[inline(always)]
    fn at(self, logarithm: f32) -> f32 {
        let further = (logarithm - (SEVERAL_PARTS as f32).ln()).max(0.0);
        (self.base + self.slope * further).min(1.0 - LOAD_STEP)
    }
}

/// What is added to the loads of one state's children, so that equal sums mean equal promise. The usual mixed
/// child, which has twice the parts of the state, gets nothing.
#[derive(Clone, Copy)]
pub struct Margins {
    boundary: Boundary,
    of_usual_mixed: f32,
    /// What each pure child gets besides.
    of_pure: f32,
    /// The margin of a pure child that is spread like the state.
    pub usual_pure: f32,
}

impl Margins {
    /// Adds nothing to any child.
    pub const NONE: Margins = Margins {
        boundary: Boundary { base: 0.0, slope: 0.0 },
        of_usual_mixed: 0.0,
        of_pure: 0.0,
        usual_pure: 0.0,
    };

    /// For the children of a state of this spread.
    pub fn below(spread: Spread, parameters: &Parameters) -> Margins {
        if !parameters.allow(Mechanism::Margins) {
            return Margins::NONE;
        }
        let boundary = Boundary::new(parameters);
        let of_usual_mixed = boundary.at(spread.logarithm() + LN_2);
        let usual_pure = of_usual_mixed - boundary.of(spread);
        Margins { boundary, of_usual_mixed, of_pure: 0.0, usual_pure }
    }

    /// The same, with the margins of all pure children moved so that the usual one has this.
    pub fn with_usual_pure(self, usual_pure: f32) -> Margins {
        Margins { of_pure: self.of_pure + (usual_pure - self.usual_pure), usual_pure, ..self }
    }

    /// The margins that every child would have with the usual spread. An enumeration needs these: its lanes are
    /// sums over the parts, so they could not rule out the cuts that a child's own spread puts past a limit.
    pub fn usual(&self) -> Margins {
        Margins { of_pure: self.usual_pure, usual_pure: self.usual_pure, ..Margins::NONE }
    }

    /// The margin of a child of this outcome and spread.
    #[inline(always)]
    pub fn of(&self, outcome: Outcome, spread: Spread) -> f32 {
        let of_outcome = if outcome == Outcome::One { 0.0 } else { self.of_pure };
        self.of_usual_mixed - self.boundary.at(spread.logarithm()) + of_outcome
    }
}

#[cfg(test)]
mod tests {
    use super::rough_ln;

    #[test]
    fn the_rough_logarithm_is_close() {
        for x in (1..5000).map(|step| step as f32 / 97.0) {
            assert!((rough_ln(x) - x.ln()).abs() < 0.006, "{x}");
        }
    }
}
