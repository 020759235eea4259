use std::cell::RefCell;
use std::sync::Arc;

use proptest::prelude::*;
use proptest::test_runner::TestRunner;
use qgt_engine::control::Control;
use qgt_engine::model::{Part, State, words};
use qgt_engine::prices::{
    CAPACITY, Function, Grid, Halves, LpBackend, Prices, Restorer, kernel, solvable_cores,
};
use qgt_engine::proof::{Step, StepId};
use qgt_engine::search::{Engine, Settings};

use crate::naive::ByCuts;
use crate::{engine, seeded, state, tight_state};

#[test]
fn the_listed_cores_are_the_solvable_ones() {
    let cores: Vec<State> = solvable_cores(3).into_iter().map(State::from_iter).collect();
    assert_eq!(cores.len(), 5616);
    let naive = RefCell::new(ByCuts::default());
    let agrees = |state: State| {
        prop_assert_eq!(cores.contains(&state.core()), naive.borrow_mut().solves(&state.core(), 3));
        Ok(())
    };
    TestRunner::new(seeded(400)).run(&tight_state(3, 6), agrees).unwrap();
}

/// Every function that a real run learned, on levels where solvability can be checked naively.
#[test]
fn no_price_function_refutes_a_solvable_state() {
    let mut engine = engine(1);
    assert_eq!(engine.frontier(8, 1..=u32::MAX).stopped, None);
    let mut prices = Prices {
        pools: Vec::new(),
        hull: None,
        backend: LpBackend::Native,
        parameters: Default::default(),
        ledger: engine.ledger().clone(),
    };
    let mut restorer = Restorer::default();
    for level in 0..=4 {
        let barred = engine.ledger().since(0).filter_map(|(_, step)| match step {
            Step::Unsolvable { budget, subject, .. } if *budget == level => subject.single_part(),
            _ => None,
        });
        let grid = Grid::new(Part { n: 17, m: 17 }, barred);
        restorer.push_pool(&mut prices, grid, 100_000, &Control::default()).unwrap();
    }
    let highest = |state: &State, level: usize| {
        let pool = &prices.pools[level];
        assert!(state.parts().iter().all(|&part| pool.grid.allows(part)), "{state} is barred");
        pool.latest()
            .iter()
            .chain(&pool.basics)
            .map(|function| function.total(&pool.grid, state.parts()))
            .max()
            .unwrap()
    };
    assert!(prices.pools[3..].iter().all(|pool| pool.latest().len() > 50));
    for core in solvable_cores(3) {
        let units = vec![Part::UNIT; (words(3) - qgt_engine::model::mass(&core)) as usize];
        assert!(highest(&core.into_iter().chain(units).collect(), 3) <= CAPACITY.into());
    }
    let naive = RefCell::new(ByCuts::default());
    let holds = |state: State| {
        prop_assert!(!naive.borrow_mut().solves(&state, 4) || highest(&state, 4) <= CAPACITY.into());
        Ok(())
    };
    TestRunner::new(seeded(300)).run(&tight_state(4, 4), holds).unwrap();
}

#[test]
fn both_lp_solvers_find_the_same_load() {
    let with =
        |lp| Engine::new(Arc::default(), Arc::default(), Settings { threads: 1, lp, ..Settings::default() });
    let (mut native, mut reference) = (with(LpBackend::Native), with(LpBackend::GoodLp));
    for (pairs, budget) in [
        (&[(5, 3), (2, 2)][..], 3),
        (&[(8, 3), (7, 5), (3, 3)], 4),
        (&[(12, 11)], 5),
        (&[(15, 8), (8, 5), (8, 5)], 5),
        (&[(21, 17)], 6),
    ] {
        let loads = [&mut native, &mut reference].map(|engine| engine.load(&state(pairs), budget).unwrap());
        assert!(
            (loads[0].value - loads[1].value).abs() < 1e-3,
            "{pairs:?}: {} and {}",
            loads[0].value,
            loads[1].value
        );
        assert!(loads.iter().all(|load| load.refutation.is_some() == (load.value > 1.0)));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_vectorised_kernels_agree_with_a_plain_loop(seed: u64, n in 20..70u32, m in 1..20u32, barred in (2..40u32, 2..12u32)) {
        let mut random = fastrand::Rng::with_seed(seed);
        let (lower, upper) = (Grid::new(Part { n, m }, Part::new(barred.0, barred.1)), Grid::new(Part { n, m }, None));
        let mut table = || {
            let prices = lower.parts().map(|part| (part, random.u32(..1 << 14) * part.mass() as u32));
            Function::listed(StepId(0), prices, &lower).table
        };
        let halves = Halves { pure: table(), mixed: table(), pure_weight: 0 };
        let split = kernel::split(&lower, &halves.pure, &halves.mixed, &upper);
        let [pure, mixed] = [&halves.pure, &halves.mixed].map(|table| table.iter().map(|&price| price as f32).collect::<Vec<_>>());
        for part in upper.parts() {
            let price = halves.part_price(&lower, part);
            prop_assert_eq!(split[upper.cell_of(part)], price);
            prop_assert!(part.n > m || split[upper.cell(part.m, part.n)] == price);
            let cheapest = kernel::cheapest_option(&lower, &pure, &mixed, part);
            let found = cheapest.map_or(CAPACITY + 1, |(_, pick)| halves.option_price(lower.piece_cells(part, pick)));
            prop_assert!(found - price < 16);
        }
    }
}

/// The rows are wide enough for every width of the kernel's passes.
#[test]
fn a_split_table_holds_the_cheapest_option_of_each_part() {
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..20 {
        let reach = Part { n: random.u32(12..300), m: random.u32(1..12) };
        let barred = (0..3).filter_map(|_| Part::new(random.u32(2..200), random.u32(1..12)));
        let (lower, upper) = (Grid::new(reach, barred), Grid::new(reach, []));
        let mut table = || (0..lower.table_len()).map(|_| random.i32(0..CAPACITY / 2)).collect();
        let halves = Halves { pure: table(), mixed: table(), pure_weight: 0 };
        let split = kernel::split(&lower, &halves.pure, &halves.mixed, &upper);
        for part in upper.parts() {
            assert_eq!(split[upper.cell_of(part)], halves.part_price(&lower, part), "{part} in {reach}");
        }
    }
}
