//! The rule `induction`: every first test of a clique leaves an unsolvable child.

use crate::certificate::{Certificate, Id};
use crate::model::capacity;
use crate::rejection::{Checked, require, unproved};
use crate::{Part, Statement, Subject};

/// Checks that each size a of a first test, from ⌈n/2⌉ to n, leaves an unsolvable child.
pub fn check(certificate: &Certificate, claim: &Statement, ids: &[Id]) -> Checked {
    let Subject::Clique(n) = claim.subject else {
        return unproved("induction", "the subject is not a clique");
    };
    require!(n >= 3 && claim.budget >= 1, "induction", "it needs at least 3 vertices and 1 test");
    let k = claim.budget - 1;
    match first_open_size(certificate, n, k, ids, [])? {
        Some(a) => unproved("induction", format!("neither K{a} nor {a}:{} is refuted in {k}", n - a)),
        None => Ok(()),
    }
}

/// The least a from ⌈n/2⌉ to n that is not `excused`, and for which neither Ka nor a:(n−a) is refuted in k.
///
/// Each cited step, and the mass bound, covers a range of sizes. A sweep through the ranges finds the first
/// size that none covers.
pub fn first_open_size(
    certificate: &Certificate,
    n: u32,
    k: u32,
    ids: &[Id],
    excused: impl IntoIterator<Item = u32>,
) -> Checked<Option<u32>> {
    let mut ranges = Vec::from_iter(excused.into_iter().map(|a| (u64::from(a), a)));
    for &id in ids {
        let cited = certificate.no(id, 0)?;
        if cited.budget >= k && !matches!(cited.subject, Subject::Graph(_)) {
            ranges.push((cited.subject.vertices(), n));
            ranges.extend(cited.subject.single_part().map(|part| (part.n.into(), n.saturating_sub(part.m))));
        }
    }
    // The mass of Ka rises with a, and that of a:(n−a) falls.
    let half = n.div_ceil(2);
    let heavy_clique = first_where(half, n + 1, |a| Subject::Clique(a).mass() > capacity(k));
    let light_part = first_where(half, n + 1, |a| Part::pair(a, n - a).mass() <= capacity(k));
    ranges.push((heavy_clique.into(), n));
    ranges.sort_unstable();

    // Every size below `a` is covered.
    let mut a = light_part;
    for (first, last) in ranges {
        if first <= a.into() {
            a = a.max(last + 1);
        }
    }
    Ok((a <= n).then_some(a))
}

/// The first number in `low..high` with a property that all later ones share, or else `high`.
fn first_where(mut low: u32, mut high: u32, holds: impl Fn(u32) -> bool) -> u32 {
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    high
}
