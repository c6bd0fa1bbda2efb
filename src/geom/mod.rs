//! Curves, polygons, grids, colours and random numbers: the vocabulary of every other module.

pub mod body;
pub mod boolean;
pub mod bvh;
pub mod cage;
pub mod centre_line;
pub mod chain;
pub mod cloud;
pub mod colour;
pub mod curve;
pub mod gathering;
pub mod grid;
pub mod join;
pub mod linear;
pub mod mark;
pub mod maths;
pub mod paint;
pub mod polygon;
pub mod random;
pub mod raster;
pub mod region_index;
pub mod scan;
pub mod sets;
pub mod site;
pub mod stats;
pub mod view;
pub mod volume;
