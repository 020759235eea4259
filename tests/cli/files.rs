//! Certificates that are forged or cut short, writes that fail, and files of released versions.

use std::fs;

use crate::support::{Ran, Sandbox, qgt, repository};

fn released_certificate() -> String {
    fs::read_to_string(repository("tests/fixtures/version-1.cert")).unwrap()
}

fn verify(certificate: impl AsRef<[u8]>) -> Ran {
    Sandbox::new().run_with_input("verify - --sat-exit-codes", certificate)
}

#[test]
fn a_certificate_of_version_1_still_verifies_and_serves_as_lemmas() {
    verify(released_certificate()).exits(0).status("VERIFIED").prints("K14 is not solvable in 5 tests");
    Sandbox::new().run_with_input("solve K14 --k 5 --lemmas -", released_certificate()).status("UNSOLVABLE");
}

#[test]
fn an_empty_or_truncated_certificate_is_not_verified() {
    verify("").exits(1).status("NOT VERIFIED").prints("has no record");
    let whole = released_certificate();
    verify(&whole[..whole.rfind("end").unwrap()]).exits(1).status("NOT VERIFIED").prints("incomplete");
    let compressed = zstd::encode_all(whole.as_bytes(), 3).unwrap();
    verify(&compressed[..compressed.len() - 9]).exits(1).status("NOT VERIFIED").prints("cannot read");
}

#[test]
fn a_forged_step_is_named_with_the_reason() {
    let forged = "qgt-certificate 1\n1 yes 0 1:1 edge\n2 yes 1 3:1 test 1:1 1 1 1\nclaim 2\nend 3\n";
    verify(forged).exits(1).status("NOT VERIFIED").prints("step 2").prints("`test` does not hold");
}

#[test]
fn one_bad_file_or_a_time_limit_spoils_the_whole_check() {
    let sandbox = Sandbox::new();
    sandbox.write("good.cert", released_certificate());
    sandbox
        .run("verify good.cert absent.cert")
        .exits(2)
        .status("NOT VERIFIED")
        .prints("cannot read absent.cert");
    sandbox.run("verify good.cert --time-limit 0 --sat-exit-codes").exits(3).status("NOT VERIFIED");
}

#[test]
fn a_state_past_the_limits_of_the_search_is_refused() {
    assert_eq!(qgt("solve 2050:2050 --k 14").exits(2).complains("the limit is 12").stdout, "");
}

#[test]
fn an_output_that_cannot_be_written_gives_no_verdict() {
    assert_eq!(
        qgt("solve K5 --k 3 --cert absent/k5.cert").exits(1).complains("cannot write absent/k5.cert").stdout,
        ""
    );
    qgt("solve K5 --k 3 --cert .").exits(2).complains("it is a directory");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_gives_no_verdict() {
    assert_eq!(qgt("solve K5 --k 3 --cert /dev/full").exits(1).complains("No space left").stdout, "");
}

#[test]
fn an_input_is_never_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("input", "K5 3\n");
    for line in ["solve --batch input --cert ./input", "solve K5 --lemmas input --cert input"] {
        sandbox.run(line).exits(2).complains("it is also an input");
    }
    assert_eq!(sandbox.read("input"), "K5 3\n");
}

#[test]
fn a_closed_pipe_changes_no_exit_code() {
    for (line, code) in [("completions bash", 0), ("solve K9 --k 4 --sat-exit-codes", 20), ("verify -", 1)] {
        let (sandbox, (reader, writer)) = (Sandbox::new(), std::io::pipe().unwrap());
        drop(reader);
        let output = sandbox.command(line).stdout(writer).output().unwrap();
        assert_eq!(Ran::from(output).exits(code).stderr, "");
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_midway_leaves_no_certificate_and_a_usable_store() {
    let sandbox = Sandbox::new();
    for output in ["--cert k38.cert", "--store work"] {
        let script = format!("ulimit -f 1; exec \"$0\" solve K38 --k 7 {output}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_qgt")]).current_dir(sandbox.path("."));
        assert_eq!(Ran::from(shell.output().unwrap()).exits(1).complains("File too large").stdout, "");
    }
    assert_eq!(fs::read_dir(sandbox.path(".")).unwrap().count(), 1, "only the store is left");
    assert_eq!(sandbox.run("solve K38 --k 7 --store work").status("SOLVABLE").stderr, "");
}
