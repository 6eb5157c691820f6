//! What the parsers of serial devices and of headsets give.

use serde::Serialize;
use tsify::{Ts, Tsify};

use super::output::{Floats, typed};
use crate::devices::Chunk;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct ParsedChunk {
    data: Floats,
    first_sample: f64,
    arrival_time: f64,
}

pub fn chunks_to_js(chunks: &[Chunk], arrival_time: f64) -> Vec<Ts<ParsedChunk>> {
    let chunks = chunks.iter().map(|chunk| {
        let (data, first_sample) = (Floats::new(&chunk.data), chunk.first_sample as f64);
        typed(&ParsedChunk { data, first_sample, arrival_time })
    });
    chunks.collect()
}
