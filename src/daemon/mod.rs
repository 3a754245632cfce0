//! A live session: its threads, outputs, HTTP API and console.
