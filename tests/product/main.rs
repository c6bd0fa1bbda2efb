//! Tests of engrain as its users meet it: through the command, the API and the files that it writes.

mod art_direction;
mod bad_input;
mod bakes;
mod command;
mod desk;
mod devices;
mod drawings;
mod exports;
mod files;
mod gltf;
mod in_memory;
mod lattices;
mod likeness;
mod lines;
mod models;
mod photographs;
mod print;
mod released_api;
mod samples;
mod sketches;
mod snapshots;
mod speed;
mod stored;
mod surfaces;
mod viewer;
mod volumes;
