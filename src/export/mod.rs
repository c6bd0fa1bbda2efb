//! Ink to files: SVG and PDF for print and plotters, OBJ, GLB, STL, 3MF and PLY for 3D, and JSON for arrangements.

pub mod assembly;
pub mod glb;
pub mod json;
mod number;
pub mod obj;
pub mod pdf;
pub mod plot;
pub mod ply;
pub mod project;
pub mod scale_bar;
pub mod stl;
pub mod svg;
pub mod three_mf;
pub mod volume;
mod weld;
mod xml;
