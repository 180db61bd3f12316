//! The default run of `cargo xtask verify`.

#[test]
fn the_papers_bounds_hold() {
    let run =
        std::process::Command::new(env!("CARGO_BIN_EXE_xtask")).arg("verify").output().unwrap();
    let table = String::from_utf8_lossy(&run.stdout);
    assert!(run.status.success() && table.contains("no violation"), "{table}");
}
