//! The three restrictions that keep at least one cut of each class.

use crate::Part;

/// Restriction 1: on a square part, a ≥ b.
pub fn is_oriented(part: Part, (a, b): (u32, u32)) -> bool {
    part.n != part.m || a >= b
}

/// Restriction 2, for an option that follows `previous` in a run.
pub fn may_follow(previous: (u32, u32), option: (u32, u32)) -> bool {
    previous <= option
}

/// Restriction 3, for an option of the first run when the first part takes `first`.
pub fn may_accompany(part: Part, first: (u32, u32), (a, b): (u32, u32)) -> bool {
    let (c, d) = (part.n - a, part.m - b);
    first <= if is_oriented(part, (c, d)) { (c, d) } else { (d, c) }
}

#[cfg(test)]
mod tests;
