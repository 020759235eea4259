//! One estimate of the chance that a state is solvable: how far its load lies from the *boundary*, the load at
//! which half of the states like it are. More parts pack better, so the boundary rises with their number.

use std::f32::consts::LN_2;

use crate::model::{Outcome, Part};
use crate::tuning::{HIGHEST_BOUNDARY, Mechanism, Parameters};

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
        ((self.mass * self.mass).max(1) as f32 / self.squares.max(1) as f32).ln()
    }
}

/// The boundary as a function of the spread.
#[derive(Clone, Copy)]
pub struct Boundary {
    base: f32,
    slope: f32,
    floor: f32,
}

impl Boundary {
    /// The one that the parameters give.
    pub fn new(parameters: &Parameters) -> Boundary {
        Boundary {
            base: parameters.boundary_base,
            slope: parameters.boundary_slope,
            floor: parameters.boundary_floor,
        }
    }

    /// The load at which half of the states of this spread are solvable.
    pub fn of(self, spread: Spread) -> f32 {
        self.at(spread.logarithm())
    }

    #[inline(always)]
    fn at(self, logarithm: f32) -> f32 {
        (self.base + self.slope * logarithm).max(self.floor).min(HIGHEST_BOUNDARY)
    }
}

/// What is added to the loads of one state's children, so that equal sums mean equal promise. The usual mixed
/// child, which has twice the parts of the state, gets nothing.
#[derive(Clone, Copy)]
pub struct Margins {
    boundary: Boundary,
    of_usual_mixed: f32,
    pure_discount: f32,
    /// The margin of a pure child that is spread like the state.
    pub usual_pure: f32,
}

impl Margins {
    /// Adds nothing to any child.
    pub const NONE: Margins = Margins {
        boundary: Boundary { base: 0.0, slope: 0.0, floor: 0.0 },
        of_usual_mixed: 0.0,
        pure_discount: 0.0,
        usual_pure: 0.0,
    };

    /// For the children of a state of this spread.
    pub fn below(spread: Spread, parameters: &Parameters) -> Margins {
        if !parameters.allow(Mechanism::Margins) {
            return Margins::NONE;
        }
        let (boundary, pure_discount) = (Boundary::new(parameters), parameters.pure_discount);
        let of_usual_mixed = boundary.at(spread.logarithm() + LN_2);
        let usual_pure = of_usual_mixed - boundary.of(spread) - pure_discount;
        Margins { boundary, of_usual_mixed, pure_discount, usual_pure }
    }

    /// The margins that every child would have with the usual spread. An enumeration needs these: its lanes are
    /// sums over the parts, so they could not rule out the cuts that a child's own spread puts past a limit.
    pub fn usual(&self) -> Margins {
        Margins { pure_discount: -self.usual_pure, usual_pure: self.usual_pure, ..Margins::NONE }
    }

    /// The margin of a child of this outcome and spread.
    #[inline(always)]
    pub fn of(&self, outcome: Outcome, spread: Spread) -> f32 {
        let discount = if outcome == Outcome::One { 0.0 } else { self.pure_discount };
        self.of_usual_mixed - self.boundary.at(spread.logarithm()) - discount
    }
}
