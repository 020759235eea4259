//! A quick test that rules out most `n` hints for a child, 512 hints at a time.
//!
//! A fault here can only hide a hint, since whatever is on the shortlist is then matched exactly.

use std::cmp::Reverse;
use std::ops::{BitAnd, BitOr};

use multiversion::multiversion;

use crate::Part;
use crate::model::{NOTHING, Run, parts};
use crate::prices::lanes::Lanes;
use crate::sizes::PRICED_SHORE;

/// The number of hints in a [`Page`].
pub const PAGE: usize = 512;
/// The test looks at this many parts of a hint, its *leaders*: those with the most edges.
const LEADERS: usize = 4;
/// How many sizes of shore the test tells apart. A full page then takes under 72 bytes for each hint.
const GRADES: u32 = 52;

/// A set of the hints of a page, with a bit for each.
type Hints = Lanes<u64, { PAGE / 64 }>;

/// An index of up to `PAGE` hints.
pub struct Page {
    by_n: ByShore,
    by_m: ByShore,
    /// Entry i has the hints with i leaders.
    by_leader_count: [Hints; LEADERS + 1],
}

impl Page {
    /// Indexes the states by their positions.
    pub fn new(states: &[Vec<Run>]) -> Self {
        let leaders: Vec<_> = states.iter().map(|runs| leaders(runs)).collect();
        let mut by_leader_count = [Hints::all(0); LEADERS + 1];
        for (at, leaders) in leaders.iter().enumerate() {
            by_leader_count[leaders.iter().filter(|&&part| part != NOTHING).count()].insert(at);
        }
        let (by_n, by_m) = (ByShore::new(&leaders, |part| part.n), ByShore::new(&leaders, |part| part.m));
        Self { by_n, by_m, by_leader_count }
    }

    /// The positions of all the hints that are inside `child`, and of few others. Each run is a single piece.
    pub fn shortlist(&self, child: &[Run]) -> impl Iterator<Item = usize> + use<> {
        let (Lanes(mut words), mut i) = (place_leaders(self, child), 0);
        std::iter::from_fn(move || {
            while *words.get(i)? == 0 {
                i += 1;
            }
            let bit = words[i].trailing_zeros() as usize;
            words[i] ^= 1 << bit;
            Some(64 * i + bit)
        })
    }
}

/// Whether `child` has as many parts as `hint`, and shores that add up to as much, as it does if the hint is
/// inside it. This weeds out hints with more parts than leaders.
pub fn has_room(child: &[Run], hint: &[Run]) -> bool {
    let total = |runs: &[Run], size: fn(Part) -> u32| -> u64 {
        runs.iter().map(|&(part, repeats)| u64::from(size(part)) * u64::from(repeats)).sum()
    };
    let suffices = |size| total(hint, size) <= total(child, size);
    suffices(|_| 1) && suffices(|part| part.m) && suffices(|part| part.n)
}

/// The hints whose leaders fit in distinct pieces of `child`, going by grades.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512dq+avx512vl", "x86_64+avx2"))]
fn place_leaders(page: &Page, child: &[Run]) -> Hints {
    // Call the leaders a, b, c and d. Then `abd`, say, has the hints whose leaders a, b and d fit in distinct
    // pieces of those seen so far.
    let [mut a, mut b, mut c, mut d] = [Hints::all(0); 4];
    let [mut ab, mut ac, mut ad, mut bc, mut bd, mut cd] = [Hints::all(0); 6];
    let [mut abc, mut abd, mut acd, mut bcd, mut abcd] = [Hints::all(0); 5];
    for &(piece, _) in child {
        let (n, m) = (page.by_n.up_to(piece.n), page.by_m.up_to(piece.m));
        let [a_fits, b_fits, c_fits, d_fits] = [n[0] & m[0], n[1] & m[1], n[2] & m[2], n[3] & m[3]];
        // Larger sets of leaders go first, so that the piece is used once.
        abcd = abcd | bcd & a_fits | acd & b_fits | abd & c_fits | abc & d_fits;
        abc = abc | bc & a_fits | ac & b_fits | ab & c_fits;
        abd = abd | bd & a_fits | ad & b_fits | ab & d_fits;
        acd = acd | cd & a_fits | ad & c_fits | ac & d_fits;
        bcd = bcd | cd & b_fits | bd & c_fits | bc & d_fits;
        ab = ab | b & a_fits | a & b_fits;
        ac = ac | c & a_fits | a & c_fits;
        ad = ad | d & a_fits | a & d_fits;
        bc = bc | c & b_fits | b & c_fits;
        bd = bd | d & b_fits | b & d_fits;
        cd = cd | d & c_fits | c & d_fits;
        (a, b, c, d) = (a | a_fits, b | b_fits, c | c_fits, d | d_fits);
    }
    let [none, one, two, three, four] = page.by_leader_count;
    none | one & a | two & ab | three & abc | four & abcd
}

/// The leaders of a state, largest first, padded with dropped pairs.
fn leaders(runs: &[Run]) -> [Part; LEADERS] {
    let mut runs = runs.to_vec();
    runs.sort_unstable_by_key(|run| Reverse(run.0.mass()));
    let mut parts = parts(&runs);
    std::array::from_fn(|_| parts.next().unwrap_or(NOTHING))
}

/// The hints by one shore of their leaders.
struct ByShore {
    /// The *grade* of each shore. It rises only at the shores of leaders, and at all of them if they are few.
    /// Larger shores have the last grade.
    grades: Vec<u8>,
    /// For each grade and each leader, the hints in which it has at most that grade.
    sets: Vec<[Hints; LEADERS]>,
}

impl ByShore {
    fn new(leaders: &[[Part; LEADERS]], shore: impl Fn(&Part) -> u32) -> Self {
        let shore = |leader| shore(leader).min(PRICED_SHORE) as usize;
        let largest = leaders.iter().flatten().map(shore).max().unwrap_or(0);
        let mut occurs = vec![false; largest + 1];
        leaders.iter().flatten().for_each(|leader| occurs[shore(leader)] = true);
        let per_grade = occurs.iter().filter(|&&occurs| occurs).count() as u32 / GRADES + 1;
        let mut seen = 0;
        let grade = |occurs| {
            seen += u32::from(occurs);
            seen.div_ceil(per_grade) as u8
        };
        let grades: Vec<_> = occurs.into_iter().map(grade).collect();

        let mut sets = vec![[Hints::all(0); LEADERS]; usize::from(grades[largest]) + 1];
        for (at, leaders) in leaders.iter().enumerate() {
            for (rank, leader) in leaders.iter().enumerate() {
                sets[usize::from(grades[shore(leader)])][rank].insert(at);
            }
        }
        for grade in 1..sets.len() {
            sets[grade] = std::array::from_fn(|rank| sets[grade][rank] | sets[grade - 1][rank]);
        }
        Self { grades, sets }
    }

    /// For each leader, the hints in which it has at most the grade of `shore`. That includes all in which
    /// it has at most that shore.
    #[inline(always)]
    fn up_to(&self, shore: u32) -> &[Hints; LEADERS] {
        &self.sets[usize::from(self.grades[(shore as usize).min(self.grades.len() - 1)])]
    }
}

impl Hints {
    fn insert(&mut self, at: usize) {
        self.0[at / 64] |= 1 << (at % 64);
    }
}

impl BitAnd for Hints {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        self.zip(other, u64::bitand)
    }
}

impl BitOr for Hints {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.zip(other, u64::bitor)
    }
}

#[cfg(test)]
mod tests;
