//! Links the IPASIR solver that `QGT_IPASIR` names, in a build with the feature `ipasir`.

use std::env;
use std::path::PathBuf;

const VARIABLE: &str = "QGT_IPASIR";

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_FEATURE_IPASIR").is_none() {
        return;
    }
    println!("cargo::rerun-if-env-changed={VARIABLE}");
    let library = PathBuf::from(env::var_os(VARIABLE).unwrap_or_default());
    let name = library.file_stem().and_then(|stem| stem.to_str());
    let (Some(folder), Some(name), true) =
        (library.parent(), name, library.is_absolute() && library.is_file())
    else {
        println!(
            "cargo::error=set {VARIABLE} to the whole path of the solver's library, such as /usr/lib/libcadical.a"
        );
        return;
    };
    let kind =
        if library.extension().is_some_and(|it| it == "a" || it == "lib") { "static" } else { "dylib" };
    println!("cargo::rustc-link-search=native={}", folder.display());
    println!("cargo::rustc-link-lib={kind}={}", name.strip_prefix("lib").unwrap_or(name));
    // Most solvers are written in C++.
    match env::var("CARGO_CFG_TARGET_OS").as_deref() {
        Ok("windows") => {}
        Ok("macos" | "freebsd") => println!("cargo::rustc-link-lib=c++"),
        _ => println!("cargo::rustc-link-lib=stdc++"),
    }
}
