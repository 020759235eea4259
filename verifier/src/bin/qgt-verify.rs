//! The command `qgt-verify`.
#![forbid(unsafe_code)]

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::process::ExitCode;

const HELP: &str = "Checks qgt certificates, plain or compressed with Zstandard.

Usage: qgt-verify [--threads N] FILE...

  FILE           A certificate; - is standard input
  --threads N    Use N threads, from 1 to 1024 [default: all cores]
  -h, --help     Print this help
  -V, --version  Print the version

Prints each conclusion verified, then `s VERIFIED` (exit 0) if every file is a
complete proof, and otherwise `s NOT VERIFIED` (exit 1). Bad usage exits 2.";

enum Request {
    Print(&'static str),
    /// Zero threads stands for the default.
    Verify {
        threads: usize,
        files: Vec<OsString>,
    },
}

fn request(mut arguments: impl Iterator<Item = OsString>) -> Result<Request, String> {
    let (mut threads, mut files) = (0, Vec::new());
    while let Some(argument) = arguments.next() {
        match &*argument.to_string_lossy() {
            "-h" | "--help" => return Ok(Request::Print(HELP)),
            "-V" | "--version" => {
                return Ok(Request::Print(concat!("qgt-verify ", env!("CARGO_PKG_VERSION"))));
            }
            "--" => files.extend(&mut arguments),
            option if option == "--threads" || option.starts_with("--threads=") => {
                let value =
                    option.strip_prefix("--threads=").map(OsString::from).or_else(|| arguments.next());
                let count = value.and_then(|value| value.to_str()?.parse().ok());
                threads = count
                    .filter(|n| (1..=1024).contains(n))
                    .ok_or("--threads takes a number from 1 to 1024")?;
            }
            option if option.starts_with('-') && option != "-" => {
                return Err(format!("unknown option {option}"));
            }
            _ => files.push(argument),
        }
    }
    if files.is_empty() { Err("no certificate given".into()) } else { Ok(Request::Verify { threads, files }) }
}

/// Returns whether every file was verified.
fn verify_files(threads: usize, files: &[OsString], out: &mut impl Write) -> io::Result<bool> {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build_global().map_err(io::Error::other)?;
    let mut verified = true;
    for file in files {
        let name = file.display();
        let input: io::Result<Box<dyn io::Read>> = if file == "-" {
            Ok(Box::new(io::stdin()))
        } else {
            File::open(file).map(|file| Box::new(file) as _)
        };
        let outcome = input.map_err(|error| format!("cannot open the file: {error}"));
        match outcome.and_then(|input| qgt_verifier::verify(input, &|| false).map_err(|why| why.to_string()))
        {
            Ok(report) => report.conclusions.iter().try_for_each(|claim| writeln!(out, "{name}: {claim}"))?,
            Err(why) => {
                verified = false;
                writeln!(out, "{name}: rejected: {why}")?;
            }
        }
    }
    writeln!(out, "s {}VERIFIED", if verified { "" } else { "NOT " })?;
    Ok(verified)
}

fn main() -> ExitCode {
    let fail = |code, message: String| {
        _ = writeln!(io::stderr(), "qgt-verify: {message}");
        ExitCode::from(code)
    };
    let outcome = match request(std::env::args_os().skip(1)) {
        Ok(Request::Print(text)) => writeln!(io::stdout(), "{text}").map(|()| true),
        Ok(Request::Verify { threads, files }) => verify_files(threads, &files, &mut io::stdout()),
        Err(message) => return fail(2, format!("{message}; see `qgt-verify --help`")),
    };
    outcome.map_or_else(|error| fail(1, error.to_string()), |verified| ExitCode::from(u8::from(!verified)))
}
