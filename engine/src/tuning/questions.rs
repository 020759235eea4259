//! How a whole question is approached: limits, frontiers, cliques and forecasts.

/// From the high level on, the cells of a frontier up to this shore, and then up to twice that, have a turn before
/// any wider one. Fitted on: twelve tests, where four cells take a fraction of a second, and the fifth far longer.
pub const THIN_SHORE: u32 = 4;

/// A part of lower load is all but sure to be solvable, so limits do not look into it.
pub const SAFE_LOAD: f32 = 0.88;

/// The factor by which one test more lets both shores grow.
/// Fitted on: the diagonal of the frontiers, from 33:32 in seven tests to 95:94 in nine.
pub const SHORE_GROWTH: f32 = 1.71;

/// The forecast of a frontier relates n(k+1, m times this) to n(k,m).
pub const NARROW_GROWTH: f64 = 1.5;

/// A clique counts as overloaded from this multiple of the threshold that `SHORE_GROWTH` forecasts.
/// Fitted on: K384 in 11 tests.
pub const OVERLOADED_CLIQUE: f32 = 1.08;
