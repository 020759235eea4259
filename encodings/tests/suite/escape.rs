//! "Some cut escapes these hints", against a list of all the cuts.

use itertools::{Itertools, iproduct};
use qgt_encodings::escape::{self, Hints};
use qgt_encodings::{Checker, Context, Error, Pair, StopSignal, drat};

const CAPACITY: u32 = 1 << 28;
/// Tables have a cell for each pair of shores below this.
const SIDE: u32 = 7;

/// Random hints, with the symmetries that real ones have.
struct Case {
    parts: Vec<Pair>,
    barred: Pair,
    /// A table for each child. The mirror of each inequality is listed too.
    inequalities: Vec<[Vec<i32>; 3]>,
    refuted: Vec<Vec<Pair>>,
}

fn ordered((x, y): Pair) -> Pair {
    (x.max(y), x.min(y))
}

fn cell(piece: Pair) -> u32 {
    ordered(piece).0 * SIDE + ordered(piece).1
}

/// The pieces in child 0, child 1 twice, and child 2.
fn pieces((n, m): Pair, (a, b): Pair) -> [Pair; 4] {
    [(n - a, m - b), (a, m - b), (n - a, b), (a, b)].map(ordered)
}

fn fits(small: Pair, large: Pair) -> bool {
    small.0 <= large.0 && small.1 <= large.1
}

/// Tries every host for the first guest.
fn holds(guests: &[Pair], hosts: &[Pair]) -> bool {
    let Some((&guest, rest)) = guests.split_first() else { return true };
    let without = |host: usize| [&hosts[..host], &hosts[host + 1..]].concat();
    (0..hosts.len()).any(|host| fits(guest, hosts[host]) && holds(rest, &without(host)))
}

impl Case {
    fn random(random: &mut fastrand::Rng) -> Case {
        let part = |random: &mut fastrand::Rng, most| ordered((random.u32(1..=most), random.u32(1..=3)));
        let mut parts = vec![part(random, SIDE - 1)];
        for _ in 0..random.usize(0..4) {
            parts.push(if random.u8(..3) == 0 { parts[parts.len() - 1] } else { part(random, 4) });
        }
        // A price is near the piece's share of a third of the mass, so that sums are near the capacity.
        let mass: u32 = parts.iter().map(|(n, m)| n * m).sum();
        let unit = f64::from(CAPACITY) / f64::from(mass) * (1.5 + random.f64());
        let mut inequalities = Vec::new();
        for _ in 0..random.usize(0..7) {
            let weights = [random.f64().powi(3), random.f64().powi(3), random.f64().powi(3)];
            let tables = weights.map(|weight| {
                let scale = unit * weight / weights.iter().sum::<f64>();
                let price = |(n, m): Pair| (f64::from(n * m) * scale * (0.7 + random.f64() * 0.8)) as i32;
                iproduct!(0..SIDE, 0..SIDE).map(price).collect_vec()
            });
            inequalities.push([2, 1, 0].map(|child| tables[child].clone()));
            inequalities.push(tables);
        }
        let state = |random: &mut fastrand::Rng| (0..random.usize(2..5)).map(|_| part(random, 3)).collect();
        let refuted = (0..random.usize(0..6)).map(|_| state(random)).collect();
        Case { parts, barred: (random.u32(4..9), random.u32(2..4)), inequalities, refuted }
    }

    fn unbarred(&self, part: Pair) -> Vec<Pair> {
        let is_open = |&pick: &Pair| pieces(part, pick).iter().all(|&piece| !fits(self.barred, piece));
        iproduct!(0..=part.0, 0..=part.1).filter(is_open).collect()
    }

    fn escapes(&self, cut: &[Pair]) -> bool {
        let mut children = [vec![], vec![], vec![]];
        for (&part, &pick) in self.parts.iter().zip(cut) {
            for (piece, child) in pieces(part, pick).into_iter().zip([0, 1, 1, 2]) {
                children[child].push(piece);
            }
        }
        let cost = |tables: &[Vec<i32>; 3]| -> i64 {
            let of_child = |child: usize| children[child].iter().map(move |&piece| (child, cell(piece)));
            (0..3).flat_map(of_child).map(|(child, cell)| i64::from(tables[child][cell as usize])).sum()
        };
        self.inequalities.iter().all(|tables| cost(tables) <= CAPACITY.into())
            && !iproduct!(&self.refuted, &children).any(|(state, child)| holds(state, child))
    }

    fn hints(&self) -> Hints {
        let mut hints = Hints::new(&self.parts, |part| self.unbarred(part));
        let cells = |&(part, pick): &(usize, Pair)| pieces(self.parts[part], pick).map(cell);
        let cells = hints.options().iter().map(cells).collect_vec();
        for (index, tables) in self.inequalities.iter().enumerate() {
            hints.add_prices(format!("i{index}"), tables.each_ref().map(Vec::as_slice), &cells, CAPACITY);
        }
        for (index, state) in self.refuted.iter().enumerate() {
            hints.add_refuted(format!("n{index}"), state);
        }
        hints
    }
}

#[test]
fn the_formula_is_satisfiable_exactly_if_a_cut_escapes_and_else_its_proof_holds() {
    let (mut random, stop) = (fastrand::Rng::with_seed(12), StopSignal::default());
    let (mut satisfiable, mut with_lemmas) = (0, 0);
    for round in 0..1500 {
        let case = Case::random(&mut random);
        let mut cuts = case.parts.iter().map(|&part| case.unbarred(part)).multi_cartesian_product();
        let some_cut_escapes = cuts.any(|cut| case.escapes(&cut));

        let (mut dimacs, mut proof) = (Vec::new(), Vec::new());
        let walked = escape::by_drat(&case.hints(), &mut proof, &stop).unwrap();
        walked.formula.write_dimacs(&mut dimacs).unwrap();
        let has_model = Context::default().solve(&walked.formula.formula).unwrap().is_some();
        let is_proved = drat::check(&dimacs[..], &proof[..], &stop).is_ok();
        assert_eq!([has_model, !is_proved, walked.escaped.is_some()], [some_cut_escapes; 3], "round {round}");
        assert!(walked.escaped.is_none_or(|cut| case.escapes(&cut)), "round {round}");
        satisfiable += usize::from(has_model);
        with_lemmas += usize::from(is_proved && drat::check(&dimacs[..], &b"0\n"[..], &stop).is_err());
    }
    assert!(satisfiable > 200 && with_lemmas > 50, "{satisfiable} satisfiable, {with_lemmas} with lemmas");
}

/// The truth of each row under the cut, with every other variable set by what its comment says.
fn satisfies(case: &Case, cut: &[Pair], opb: &str) -> bool {
    let pairs = |text: &str| -> Vec<Pair> {
        let pair = |word: &str| word.split_once(':').map(|(n, m)| (n.parse().unwrap(), m.parse().unwrap()));
        text.split(' ').filter_map(pair).collect()
    };
    let all = case.parts.iter().zip(cut).map(|(&part, &pick)| pieces(part, pick)).collect_vec();
    let statements = opb.lines().filter_map(|line| Some(line.strip_prefix("* x")?.split_once(": ")?.1));
    let is_true = |statement: &str| {
        let (numbers, shapes): (Vec<usize>, _) =
            (statement.split(' ').flat_map(str::parse).collect(), pairs(statement));
        let hosts = |piece: Pair| shapes.iter().any(|&shape| fits(shape, piece));
        match (statement.split(' ').next().unwrap(), &numbers[..]) {
            ("part", &[part]) => cut[part - 1] == shapes[0],
            ("piece", &[piece, part]) => hosts(all[part - 1][piece]),
            ("child", &[child, count]) => {
                let labelled = all.iter().flat_map(|pieces| pieces.iter().zip([0, 1, 1, 2]));
                labelled.filter(|&(&piece, of)| of == child && hosts(piece)).count() < count
            }
            _ => panic!("{statement}"),
        }
    };
    let values = statements.map(is_true).collect_vec();
    opb.lines().filter(|line| !line.starts_with('*')).all(|row| {
        let words = row.split(' ').collect_vec();
        let [terms @ .., ">=", bound, ";"] = &words[..] else { panic!("{row}") };
        let taken = terms.chunks(2).filter(|term| values[term[1][1..].parse::<usize>().unwrap() - 1]);
        taken.map(|term| term[0].parse::<i64>().unwrap()).sum::<i64>() >= bound.parse().unwrap()
    })
}

/// The text of the pseudo-Boolean formula and of its proof, and whether a cut escapes.
fn for_veripb(case: &Case) -> (String, Vec<u8>, bool) {
    let (mut opb, mut proof) = (Vec::new(), Vec::new());
    let walked = escape::by_veripb(&case.hints(), &mut proof, &StopSignal::default()).unwrap();
    walked.formula.write_opb(&mut opb).unwrap();
    (String::from_utf8(opb).unwrap(), proof, walked.escaped.is_some())
}

#[test]
fn the_rows_hold_of_exactly_the_cuts_that_escape() {
    let (mut random, mut escaping) = (fastrand::Rng::with_seed(13), 0);
    for round in 0..300 {
        let case = Case::random(&mut random);
        let cuts = case.parts.iter().map(|&part| case.unbarred(part)).multi_cartesian_product();
        let (open, covered): (Vec<_>, Vec<_>) = cuts.partition(|cut| case.escapes(cut));
        let (opb, _, escapes) = for_veripb(&case);
        assert_eq!(escapes, !open.is_empty(), "round {round}");
        assert!(random.choose_multiple(&open, 3).iter().all(|cut| satisfies(&case, cut, &opb)), "{round}");
        assert!(
            !random.choose_multiple(&covered, 6).iter().any(|cut| satisfies(&case, cut, &opb)),
            "{round}"
        );
        escaping += usize::from(escapes);
    }
    assert!(escaping > 40, "{escaping}");
}

#[test]
#[ignore = "needs the program veripb"]
fn veripb_accepts_the_proof_wherever_no_cut_escapes() {
    let (mut random, folder) = (fastrand::Rng::with_seed(14), tempfile::tempdir().unwrap());
    let (checker, stop) = (Checker::Command("veripb".parse().unwrap()), StopSignal::default());
    let [formula_path, proof_path] = ["case.opb", "case.pbp"].map(|name| folder.path().join(name));
    let mut with_restrictions = 0;
    for round in 0..2000 {
        let case = Case::random(&mut random);
        let (opb, proof, false) = for_veripb(&case) else { continue };
        std::fs::write(&formula_path, opb).and(std::fs::write(&proof_path, proof)).unwrap();
        checker
            .check_veripb(&formula_path, &proof_path, &stop)
            .unwrap_or_else(|error| panic!("{round}: {error}"));
        with_restrictions += usize::from(case.parts.iter().dedup().count() < case.parts.len());
    }
    assert!(with_restrictions > 50, "{with_restrictions}");
}

#[test]
fn a_sum_of_exactly_the_capacity_escapes_and_one_more_does_not() {
    for (capacity, escapes) in [(CAPACITY, true), (CAPACITY - 1, false)] {
        let mut hints = Hints::new(&[(3, 1), (2, 1)], |(n, m)| iproduct!(0..=n, 0..=m).collect());
        let cells = vec![[0; 4]; hints.options().len()];
        hints.add_prices("flat".into(), [&[CAPACITY as i32 / 8]; 3], &cells, capacity);
        let walked = escape::by_drat(&hints, &mut Vec::new(), &StopSignal::default()).unwrap();
        assert_eq!(walked.escaped.is_some(), escapes);
    }
}

#[test]
fn a_walk_stops_when_asked() {
    let hints = Hints::new(&[(3, 1)], |(n, m)| iproduct!(0..=n, 0..=m).collect());
    assert!(matches!(
        escape::by_drat(&hints, &mut Vec::new(), &StopSignal::new(|| true)),
        Err(Error::Stopped)
    ));
}

#[test]
fn the_formula_of_a_clique_is_satisfiable_if_one_size_has_no_reason() {
    for (spared, is_satisfiable) in [(3, false), (4, true), (7, true), (8, false)] {
        let formula = escape::clique(7, |size| (size != spared).then(|| "mass".to_owned()));
        assert_eq!(Context::default().solve(&formula.formula).unwrap().is_some(), is_satisfiable, "{spared}");
    }
}
