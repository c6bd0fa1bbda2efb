//! Tests of engrain as its users meet it: through the command, the API and the files that it writes.

mod art_direction;
mod bad_input;
mod command;
mod desk;
mod drawings;
mod exports;
mod in_memory;
mod lattices;
mod likeness;
mod lines;
mod photographs;
mod print;
mod released_api;
mod sketches;
mod snapshots;
mod stored;
mod surfaces;
mod viewer;
mod volumes;
