//! Binary PLY, in the model's own coordinates, with a colour at each vertex. Those are doubles where floats would not do.

use std::io::{self, Write};

use super::assembly::{Assembly, Geometry};

pub fn write(assembly: &Assembly, out: &mut dyn Write) -> io::Result<()> {
    let meshes: Vec<Geometry> = assembly.objects.iter().map(|object| assembly.whole(object)).collect();
    let vertices: usize = meshes.iter().map(|mesh| mesh.positions.len()).sum();
    let faces: usize = meshes.iter().map(|mesh| mesh.triangles.len()).sum();
    writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment engrain\nelement vertex {vertices}")?;
    let is_single = assembly.fits_single_precision();
    let real = if is_single { "float" } else { "double" };
    ["x", "y", "z"].iter().try_for_each(|axis| writeln!(out, "property {real} {axis}"))?;
    ["red", "green", "blue"].iter().try_for_each(|channel| writeln!(out, "property uchar {channel}"))?;
    writeln!(out, "element face {faces}\nproperty list uchar int vertex_indices\nend_header")?;
    for (mesh, object) in meshes.iter().zip(&assembly.objects) {
        for &position in &mesh.positions {
            let place = assembly.surface.to_model(position);
            if is_single {
                out.write_all(place.as_vec3().to_array().map(f32::to_le_bytes).as_flattened())?;
            } else {
                out.write_all(place.to_array().map(f64::to_le_bytes).as_flattened())?;
            }
            out.write_all(&object.colour.0[..3])?;
        }
    }
    let mut first = 0;
    for mesh in &meshes {
        for corners in &mesh.triangles {
            out.write_all(&[3])?;
            out.write_all(corners.map(|corner| (first + corner).to_le_bytes()).as_flattened())?;
        }
        first += mesh.positions.len() as u32;
    }
    Ok(())
}
