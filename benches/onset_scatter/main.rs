//! Prints the scatter of epoch onsets over simulated links: `cargo run --example onset_scatter`.

mod link;

use link::{LINKS, Link, ROUGH, onset_scatter};

const RUNS: u64 = 20;

fn main() {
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

fn print_row(name: &str, link: Link) {
    let cells = [60.0, 300.0, 1200.0].map(|seconds| {
        let mut runs: Vec<f64> = (0..RUNS).map(|seed| onset_scatter(link, seconds, seed)).collect();
        runs.sort_by(f64::total_cmp);
        format!("{:.2} ({:.2})", runs[runs.len() / 2], runs[runs.len() - 1])
    });
    println!("| {name} | {} |", cells.join(" | "));
}
