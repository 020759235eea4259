//! Seeded mutations of good certificates: no panic, and nothing false is proved.
//!
//! `QGT_MUTATIONS=1000000` makes this a fuzzing run.

use fastrand::Rng;
use qgt_verifier::{Conclusion, Given, Part, Report, Statement, Subject};

use crate::brute_force::BruteForce;
use crate::{certificate, fixture, good_tests, verify};

const EXTREMES: [u64; 10] = [0, 1, 12, 64, 65_536, 1 << 24, 1 << 28, (1 << 32) - 1, 1 << 32, u64::MAX];

/// Changes one number, token or character of a record, or moves or removes the record.
fn mutate(rng: &mut Rng, lines: &mut Vec<String>) {
    let (at, other) = (rng.usize(..lines.len()), rng.usize(..lines.len()));
    let donor = rng.choice(Vec::from_iter(lines[other].split(' '))).unwrap().to_string();
    let line = &mut lines[at];
    let span = |rng: &mut Rng, inside: fn(char) -> bool| {
        let spot = rng.choice(Vec::from_iter(line.match_indices(inside).skip(1)))?.0;
        let start = line[..spot].trim_end_matches(inside).len();
        Some(start..line.len() - line[spot..].trim_start_matches(inside).len())
    };
    let edit = match rng.u8(..16) {
        0..=8 => span(rng, |c| c.is_ascii_digit()).map(|span| {
            let old: u64 = line[span.clone()].parse().unwrap_or(0);
            let new = [
                old.saturating_add(1),
                old.saturating_sub(1),
                old / 2,
                rng.u64(..40),
                EXTREMES[rng.usize(..10)],
            ];
            (span, new[rng.usize(..5)].to_string())
        }),
        9 | 10 => span(rng, |c| c != ' ').map(|span| (span, donor)),
        11 => span(rng, |c| c != ' ').map(|span| (span, String::new())),
        12 => span(rng, |c| !" ,+/".contains(c)).map(|span| (span.clone(), format!("{0},{0}", &line[span]))),
        13 => span(rng, |c| !c.is_ascii_digit())
            .map(|span| (span, rng.choice(b" ,:^-+*/=%KGsmpn").map(|&b| char::from(b)).unwrap().into())),
        14 => return lines.swap(at, other),
        _ => return drop(lines.remove(at)),
    };
    if let Some((span, text)) = edit {
        line.replace_range(span, &text);
    }
}

/// Closes the records, with a claim for every `yes` or `no` step so that the report shows them all.
fn closed(mut lines: Vec<String>) -> String {
    let id = |line: &String| Some(line.split_once(" yes ").or(line.split_once(" no "))?.0.to_string());
    let claims: Vec<_> = lines.iter().filter_map(id).map(|id| format!("claim {id}")).collect();
    lines.extend(claims);
    format!("qgt-certificate 1\n{}\nend {}\n", lines.join("\n"), lines.len())
}

fn statements(report: Report) -> Vec<Statement> {
    let part = |n, m| Subject::State(vec![(Part { n, m }, 1)]);
    let mut all = report.statements;
    let mut add = |solvable, budget, subject| all.push(Statement { solvable, budget, subject });
    for conclusion in report.conclusions {
        match conclusion {
            Conclusion::Claim(claim) => add(claim.solvable, claim.budget, claim.subject),
            Conclusion::Frontier { budget, rows, excluded } => {
                rows.iter().for_each(|&(m, n)| (0..2).for_each(|i| add(i == 0, budget, part(n + i, m))));
                excluded.into_iter().for_each(|m| add(false, budget, part(m, m)));
            }
            Conclusion::Threshold { rows } => {
                rows.iter().for_each(|&(k, n)| (0..2).for_each(|i| add(i == 0, k, Subject::Clique(n + i))));
            }
            other => panic!("untested conclusion {other}"),
        }
    }
    all
}

fn rounds(default: u64) -> u64 {
    std::env::var("QGT_MUTATIONS").map_or(default, |rounds| rounds.parse().unwrap())
}

/// The records of a fixture, without the first and the last.
fn body(name: &str) -> Vec<String> {
    let is_body = |line: &&str| !["#", "qgt-", "end "].iter().any(|start| line.starts_with(start));
    fixture(name).lines().filter(is_body).map(String::from).collect()
}

fn mutations_prove_nothing_false(name: &str, default_rounds: u64) {
    let (rounds, original) = (rounds(default_rounds), body(name));
    verify(closed(original.clone())).unwrap();
    let (mut brute_force, mut judged) = (BruteForce::default(), std::collections::HashSet::new());
    let (mut current, mut accepted) = (original.clone(), 0);
    for seed in 0..rounds {
        // Accepted mutations pile up for a while, which reaches certificates far from the original.
        if seed % 2000 == 0 {
            current.clone_from(&original);
        }
        let (mut rng, mut lines) = (Rng::with_seed(seed), current.clone());
        (0..rng.u8(1..=2)).for_each(|_| mutate(&mut rng, &mut lines));
        let text = closed(lines.clone());
        let Ok(report) = verify(&text) else { continue };
        for statement in statements(report).into_iter().filter(|statement| judged.insert(statement.clone())) {
            assert_ne!(brute_force.truth(&statement), Some(false), "seed {seed} proves: {statement}\n{text}");
        }
        (current, accepted) = (lines, accepted + 1);
    }
    assert!(accepted > rounds / 50 && accepted < rounds / 2, "{accepted} of {rounds} accepted");
}

#[test]
fn mutations_of_every_rule() {
    mutations_prove_nothing_false("every-rule", 10_000);
}

#[test]
fn mutations_of_a_real_frontier() {
    mutations_prove_nothing_false("frontier-5", 3000);
}

#[test]
fn mutations_of_good_first_tests() {
    let lists = "good 2 2:2 2 1:0 1 1 1 1:1 1 1 1 n2; good 2 K3 1 2 3 1 3 4; good 2 3:2 1 1:1 1 1 1 m5 p5 n8; \
        good 1 1:1^2 2 0:0,1:0 3 3 3 0:0,1:1 3 3 3 n9";
    let text = certificate(&format!("{}; no 1 3:1 stars; no 0 1:1^2 mass; {lists}", good_tests::STEPS));
    verify(&text).unwrap();
    let original =
        Vec::from_iter(text.lines().skip(1).take_while(|line| !line.starts_with("end")).map(String::from));
    let (mut brute_force, mut judged) = (BruteForce::default(), std::collections::HashSet::new());
    for seed in 0..rounds(3000) {
        let (mut rng, mut lines) = (Rng::with_seed(seed), original.clone());
        (0..rng.u8(1..=2)).for_each(|_| mutate(&mut rng, &mut lines));
        let text = format!("qgt-certificate 3\n{}\nend {}\n", lines.join("\n"), lines.len());
        for conclusion in verify(&text).map_or(Vec::new(), |report| report.conclusions) {
            let Conclusion::GoodTests { budget, subject, count, .. } = &conclusion else { continue };
            if judged.insert(conclusion.to_string()) {
                let truth = good_tests::count_good(&mut brute_force, subject, *budget);
                assert_eq!(*count, truth.to_string(), "seed {seed}\n{text}");
            }
        }
    }
}

/// Links the files that are valid, and judges all that the complete ones prove. A set is drawn for each seed.
fn linked_sets_prove_nothing_false(default_rounds: u64, draw: impl Fn(&mut Rng) -> Vec<Vec<String>>) {
    let (mut brute_force, mut judged) = (BruteForce::default(), std::collections::HashSet::new());
    let (rounds, mut linked, mut lies_refused) = (rounds(default_rounds), 0, 0);
    for seed in 0..rounds {
        let texts = draw(&mut Rng::with_seed(seed)).into_iter().map(closed);
        let texts: Vec<_> = texts.map(|text| text.replacen("certificate 1", "certificate 2", 1)).collect();
        let valid = texts.iter().filter_map(|text| qgt_verifier::check(text.as_bytes(), &|| false).ok());
        let files = Vec::from_iter(valid);
        for (file, verdict) in files.iter().zip(qgt_verifier::link(&files, &|| false).unwrap()) {
            let Ok(complete) = verdict else {
                let is_lie = |given: &Given| brute_force.truth(&given.statement) == Some(false);
                lies_refused += u64::from(file.givens().iter().any(is_lie));
                continue;
            };
            linked += u64::from(!complete.rests_on.is_empty());
            for statement in
                statements(complete.report.clone()).into_iter().filter(|it| judged.insert(it.clone()))
            {
                let truth = brute_force.truth(&statement);
                assert_ne!(truth, Some(false), "seed {seed} proves: {statement}\n{}", texts.concat());
            }
        }
    }
    assert!(linked > rounds / 20 && lies_refused > rounds / 50, "{linked} linked, {lies_refused} refused");
}

#[test]
fn mutations_of_linked_files() {
    let original = ["linked/cliques", "linked/frontier", "linked/lemmas/parts"].map(body);
    linked_sets_prove_nothing_false(5000, |rng| {
        let mut files = original.to_vec();
        for _ in 0..rng.u8(1..=2) {
            let at = rng.usize(..files.len());
            mutate(rng, &mut files[at]);
            // A second copy of a file offers whatever the first derives from a false given.
            if rng.bool() {
                files.push(files[at].clone());
            }
        }
        rng.shuffle(&mut files);
        files
    });
}

/// The step with `given` in place of its rule. Other records are left as they are.
fn assumed(line: &str) -> String {
    match Vec::from_iter(line.split(' '))[..] {
        [id, verdict @ ("yes" | "no"), budget, subject, ..] => {
            format!("{id} {verdict} {budget} {subject} given")
        }
        _ => line.to_owned(),
    }
}

/// One proof is mutated and then dealt out, so that its files agree on any false step. Each file assumes the
/// steps of those before it, and now and then one of its own.
#[test]
fn mutations_of_a_proof_in_pieces() {
    let original = body("every-rule");
    linked_sets_prove_nothing_false(3000, |rng| {
        let mut lines = original.clone();
        mutate(rng, &mut lines);
        let mut ends = [0, rng.usize(1..lines.len()), rng.usize(1..lines.len()), lines.len()];
        ends.sort_unstable();
        let mut piece = |start: usize, end: usize| {
            let record = |(at, line): (usize, &String)| {
                if at < start || rng.u8(..40) == 0 { assumed(line) } else { line.clone() }
            };
            lines[..end].iter().enumerate().map(record).collect()
        };
        ends.windows(2).rev().map(|range| piece(range[0], range[1])).collect()
    });
}

#[test]
fn damaged_bytes_prove_nothing_false() {
    let text = fixture("every-rule");
    let mut brute_force = BruteForce::default();
    let forms = [text.clone().into_bytes(), zstd::encode_all(text.as_bytes(), 3).unwrap()];
    for seed in 0..4000 {
        let (mut rng, mut bytes) = (Rng::with_seed(seed), forms[seed as usize % 2].clone());
        let at = rng.usize(..bytes.len());
        bytes[at] ^= 1 << rng.u8(..8);
        for statement in verify(bytes).map(statements).unwrap_or_default() {
            assert_ne!(brute_force.truth(&statement), Some(false), "seed {seed} proves: {statement}");
        }
    }
}
