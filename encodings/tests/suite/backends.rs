use std::sync::atomic::{AtomicU32, Ordering};

use qgt_encodings::{Backend, Cnf, Context, Draft, Error, Form, StopSignal, Switches, vertex};

use crate::linked_backends;

const PLAIN: Switches = Switches { symmetry: false, prices: false };

fn formula(parts: &[(u32, u32)], budget: u32) -> Cnf {
    let mut draft = Draft::new(Form::Clauses);
    vertex::PartsFormula::new(parts, budget, PLAIN, &mut draft).unwrap();
    draft.formula().cnf().clone()
}

/// 30 edges in 27 leaves: a pigeonhole formula that no solver finishes.
fn hopeless() -> Cnf {
    formula(&[(1, 1); 30], 3)
}

fn stop_after(polls: u32) -> StopSignal {
    let polled = AtomicU32::new(0);
    StopSignal::new(move || polled.fetch_add(1, Ordering::Relaxed) >= polls)
}

#[test]
fn linked_solvers_stop_at_every_poll() {
    let directory = tempfile::tempdir().unwrap();
    for backend in linked_backends() {
        for polls in [0, 1, 2, 3, 10, 40] {
            let context = || Context::new(backend.clone(), PLAIN, stop_after(polls));
            assert!(matches!(context().solve(&hopeless()), Err(Error::Stopped)));
            assert!(matches!(context().prove(&hopeless(), &directory.path().join("p")), Err(Error::Stopped)));
        }
    }
}

#[test]
fn a_proof_that_cannot_be_written_is_an_error() {
    let directory = tempfile::tempdir().unwrap();
    for backend in linked_backends() {
        let context = Context::new(backend, PLAIN, StopSignal::default());
        let error = context.prove(&formula(&[(3, 3)], 2), &directory.path().join("missing/p")).unwrap_err();
        assert!(error.to_string().contains("write"), "{error}");
    }
}

#[cfg(unix)]
mod outside {
    use super::*;

    fn shell(script: &str, stop: StopSignal) -> Context {
        Context::new(Backend::Command(format!("sh -c '{script}'").parse().unwrap()), PLAIN, stop)
    }

    #[test]
    fn wrong_and_missing_answers_are_errors() {
        for (script, reason) in [
            ("echo s SATISFIABLE; echo v -1 0", "gave a model that falsifies clause"),
            ("echo s SATISFIABLE", "gave no model"),
            ("echo s UNKNOWN", "gave no answer"),
            ("echo out of memory >&2; exit 7", "7): out of memory"),
        ] {
            let error = shell(script, StopSignal::default()).solve(&formula(&[(2, 1)], 1)).unwrap_err();
            assert!(error.to_string().contains(reason), "{error}");
        }
        let absent = Backend::Command("./no-such-solver".parse().unwrap());
        let error = Context::new(absent, PLAIN, StopSignal::default()).solve(&Cnf::default()).unwrap_err();
        assert!(error.to_string().contains("`./no-such-solver` cannot be started"), "{error}");
    }

    #[test]
    fn both_answer_formats_are_read() {
        for script in ["echo c hello; echo s SATISFIABLE; echo v 0", "printf \"SAT\\n0\\n\" > {model}"] {
            assert!(shell(script, StopSignal::default()).solve(&Cnf::default()).unwrap().is_some());
        }
        for script in ["grep -q \"^p cnf\" $0 && echo s UNSATISFIABLE", "echo UNSAT > {model}"] {
            assert!(shell(script, StopSignal::default()).solve(&formula(&[(3, 1)], 1)).unwrap().is_none());
        }
    }

    #[test]
    fn a_stop_ends_the_solver_and_its_children() {
        use std::io::Read;

        // The reader sees the end of the pipe only when the script's child, which holds it open, is gone.
        let directory = tempfile::tempdir().unwrap();
        let (pipe, started) = (directory.path().join("pipe"), directory.path().join("started"));
        assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
        let script =
            format!("(touch {}; sleep 60; echo survived) > {} & wait", started.display(), pipe.display());
        let reader = std::thread::spawn(move || {
            let mut text = String::new();
            std::fs::File::open(pipe).unwrap().read_to_string(&mut text).map(|_| text).unwrap()
        });
        let context = shell(&script, StopSignal::new(move || started.exists()));
        assert!(matches!(context.solve(&Cnf::default()), Err(Error::Stopped)));
        assert_eq!(reader.join().unwrap(), "");
    }
}
