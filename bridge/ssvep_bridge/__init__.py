"""Relays live EEG to ssvep-wasm over a WebSocket."""
