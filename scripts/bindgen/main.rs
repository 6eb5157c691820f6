//! `ssvep-bindgen NAME.wasm FOLDER` does what this does:
//!
//! `wasm-bindgen --target web --omit-default-module-path NAME.wasm --out-dir FOLDER`

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [input, folder] = arguments.as_slice() else {
        bail!("usage: ssvep-bindgen NAME.wasm FOLDER");
    };
    Bindgen::new()
        .input_path(input)
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .generate(folder)
}
