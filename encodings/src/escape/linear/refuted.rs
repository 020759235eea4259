//! The rows that keep a refuted state out of a child.
//!
//! The parts of the state are *guests*. By Hall's theorem they fail to fit in distinct pieces exactly if some
//! set of guests outnumbers the pieces that hold any of them. Such a set stays one when it gains every guest
//! that is larger than a member. So it is enough to list the sets that are closed in this way, each by its
//! least shapes.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::formula::{Choice, Meaning, Rows};
use super::log::Id;
use crate::cnf::Lit;
use crate::escape::Hints;
use crate::escape::hints::{PIECES_OF_CHILD, pieces};
use crate::escape::hosts::fits;
use crate::{Error, Pair, StopSignal};

/// The most closed sets that one refuted state may have. Twelve shapes of which none fits in another reach it.
const MAX_CLOSED_SETS: usize = 1 << 12;
const DEFINITIONS: &str = "definitions";

/// A variable, and the row that defines it.
#[derive(Clone, Copy)]
pub(super) struct Defined {
    pub variable: Lit,
    pub row: Id,
}

/// One piece of one part, whichever option that takes.
pub(super) type Place = (usize, usize);

/// A variable "the child has too few pieces for this set of guests".
pub(super) struct Lack {
    pub defined: Defined,
    /// For each place that it counts, the row that derives "it holds one of several shapes" from single ones.
    pub unions: Vec<(Place, Id)>,
}

/// The clause "the child has too few pieces for some set of guests".
pub(super) struct Exclusion {
    pub row: Id,
    /// Indices into [`Exclusions::lacks`].
    pub lacks: Vec<usize>,
}

/// Where the rows of the refuted states are.
#[derive(Default)]
pub(super) struct Exclusions {
    /// "One of these shapes fits in this place". `None` if no option makes that true.
    holds: BTreeMap<(Place, Vec<Pair>), Option<Defined>>,
    pub lacks: Vec<Lack>,
    /// By child, least shapes and number of guests: the index into `lacks`.
    lack_indices: BTreeMap<(usize, Vec<Pair>, usize), usize>,
    /// By refuted state, then by child.
    pub clauses: Vec<[Exclusion; 3]>,
}

/// The parts, and the options of each.
#[derive(Clone, Copy)]
struct Parts<'a>(&'a [Pair], &'a [Vec<Choice>]);

impl Exclusions {
    /// Adds the variables and rows of every refuted state.
    pub fn new(
        hints: &Hints,
        choices: &[Vec<Choice>],
        rows: &mut Rows,
        stop: &StopSignal,
    ) -> Result<Exclusions, Error> {
        let (mut all, parts) = (Exclusions::default(), Parts(&hints.parts, choices));
        for refuted in &hints.refuted {
            stop.check()?;
            let sets = least_shapes(&refuted.parts).ok_or_else(|| {
                Error::Failed(format!("{} needs over {MAX_CLOSED_SETS} rows for each child", refuted.name))
            })?;
            let lacks = [0, 1, 2].map(|child| {
                sets.iter().map(|shapes| all.lack(parts, child, shapes, &refuted.parts, rows)).collect_vec()
            });
            let clauses = lacks.map(|lacks| {
                let variables = lacks.iter().map(|&lack| all.lacks[lack].defined.variable);
                Exclusion { row: rows.some(&refuted.name, variables), lacks }
            });
            all.clauses.push(clauses);
        }
        Ok(all)
    }

    /// "This shape fits in this place". Requires a shape of a refuted state that some option puts there.
    pub fn holding(&self, place: Place, shape: Pair) -> Defined {
        self.holds[&(place, vec![shape])].expect("an option makes the shape fit")
    }

    fn lack(
        &mut self,
        parts: Parts,
        child: usize,
        shapes: &[Pair],
        guests: &[Pair],
        rows: &mut Rows,
    ) -> usize {
        let count = guests.iter().filter(|&&guest| shapes.iter().any(|&shape| fits(shape, guest))).count();
        if let Some(&index) = self.lack_indices.get(&(child, shapes.to_vec(), count)) {
            return index;
        }
        let (mut terms, mut unions) = (Vec::new(), Vec::new());
        for place in (0..parts.0.len()).cartesian_product(PIECES_OF_CHILD[child].iter().copied()) {
            let can_fit = |shape: &Pair| self.holds_shape(parts, place, *shape, rows).is_some();
            let holds = match shapes.iter().copied().filter(can_fit).collect_vec()[..] {
                [] => continue,
                [shape] => self.holding(place, shape),
                ref several => {
                    let union = self.holds_any(place, several, rows);
                    unions.push((place, union.row));
                    union
                }
            };
            terms.push((1, holds.variable));
        }
        // Where the variable is false, the row allows every place to count.
        let places = terms.len() as i64;
        let variable = rows.fresh(Meaning::Lacks { child, shapes: shapes.to_vec(), count });
        terms.push((places, variable));
        let row = rows.at_most(DEFINITIONS, terms, count as i64 - 1 + places);
        self.lack_indices.insert((child, shapes.to_vec(), count), self.lacks.len());
        self.lacks.push(Lack { defined: Defined { variable, row }, unions });
        self.lacks.len() - 1
    }

    /// The variable is at least the sum of the options that make the shape fit.
    fn holds_shape(&mut self, parts: Parts, place: Place, shape: Pair, rows: &mut Rows) -> Option<Defined> {
        let (Parts(shores, choices), (part, piece)) = (parts, place);
        *self.holds.entry((place, vec![shape])).or_insert_with(|| {
            let hosts = choices[part].iter().filter(|it| fits(shape, pieces(shores[part], it.pick)[piece]));
            let mut terms = hosts.map(|choice| (1, choice.variable)).collect_vec();
            (!terms.is_empty()).then(|| {
                let variable = rows.fresh(Meaning::Holds { part, piece, shapes: vec![shape] });
                terms.push((-1, variable));
                Defined { variable, row: rows.at_most(DEFINITIONS, terms, 0) }
            })
        })
    }

    /// The variable is true if that of any of the shapes is.
    fn holds_any(&mut self, place: Place, shapes: &[Pair], rows: &mut Rows) -> Defined {
        let key = (place, shapes.to_vec());
        if let Some(&Some(defined)) = self.holds.get(&key) {
            return defined;
        }
        let variable = rows.fresh(Meaning::Holds { part: place.0, piece: place.1, shapes: shapes.to_vec() });
        let singles = shapes.iter().map(|&shape| (1, self.holding(place, shape).variable));
        let row = rows.at_most(DEFINITIONS, singles.chain([(-(shapes.len() as i64), variable)]), 0);
        self.holds.insert(key, Some(Defined { variable, row }));
        Defined { variable, row }
    }
}

/// Every set of the guests' shapes in which none fits in another, but the empty one. `None` if there are too many.
fn least_shapes(guests: &[Pair]) -> Option<Vec<Vec<Pair>>> {
    let mut sets = vec![Vec::new()];
    for &shape in guests.iter().dedup() {
        let is_apart = |set: &&Vec<Pair>| set.iter().all(|&other| !fits(shape, other) && !fits(other, shape));
        let grown = sets.iter().filter(is_apart).map(|set| [&set[..], &[shape]].concat()).collect_vec();
        sets.extend(grown);
        if sets.len() > MAX_CLOSED_SETS {
            return None;
        }
    }
    Some(sets.split_off(1))
}
