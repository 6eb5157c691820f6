//! Prints the scatter of epoch onsets over real and simulated links: `cargo run --example onset_scatter`.

mod link;
mod recorded;

use std::env;
use std::path::Path;

use link::{LINKS, Link, ROUGH, onset_scatter};
use recorded::{Arrivals, Replay};

const RUNS: u64 = 20;

fn main() {
    match env::var_os("SSVEP_DATA") {
        Some(data) => print_recorded(Path::new(&data)),
        None => println!("The real links are skipped, because SSVEP_DATA is not set.\n"),
    }
    println!("| Link | 1 minute | 5 minutes | 20 minutes |\n|---|---|---|---|");
    for (name, link) in LINKS {
        print_row(name, link);
    }
    // Four samples take almost exactly one tick of the link's timer, which hides the drift.
    for ppm in [500.0, 200.0, 100.0, 20.0] {
        print_row(&format!("all, {ppm} ppm fast"), Link { rate_error: ppm * 1e-6, ..ROUGH });
    }
    println!("\nStandard deviation in ms from 20 s on: the median (and worst) of {RUNS} runs.");
}

fn print_recorded(data: &Path) {
    println!("| Link | Scatter | Stated uncertainty | Warned | Refused |\n|---|---|---|---|---|");
    for name in ["queued-1", "queued-2", "steady-1", "athena"] {
        let Replay { scatter, uncertainty, warned, refused } = Arrivals::read(data, name).replay();
        let warned = 100.0 * warned;
        println!("| {name} | {scatter:.1} | {uncertainty:.1} | {warned:.0}% | {refused} |");
    }
    println!();
}

fn print_row(name: &str, link: Link) {
    let cells = [60.0, 300.0, 1200.0].map(|seconds| {
        let mut runs: Vec<f64> = (0..RUNS).map(|seed| onset_scatter(link, seconds, seed)).collect();
        runs.sort_by(f64::total_cmp);
        format!("{:.2} ({:.2})", runs[runs.len() / 2], runs[runs.len() - 1])
    });
    println!("| {name} | {} |", cells.join(" | "));
}
