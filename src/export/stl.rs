//! Binary STL, in the model's own coordinates.

use std::io::{self, Write};

use super::assembly::Assembly;

pub fn write(assembly: &Assembly, out: &mut dyn Write) -> io::Result<()> {
    assembly.check_range("STL")?;
    let meshes = || assembly.objects.iter().flat_map(|object| assembly.batches(object)).flatten();
    let count = u32::try_from(meshes().map(|mesh| mesh.triangles.len()).sum::<usize>())
        .map_err(|_| io::Error::other("too many triangles for STL"))?;
    write!(out, "{:80}", "engrain")?;
    out.write_all(&count.to_le_bytes())?;
    for mesh in meshes() {
        let mut records = Vec::with_capacity(50 * mesh.triangles.len());
        for corners in &mesh.triangles {
            let [a, b, c] = corners.map(|corner| assembly.surface.to_model(mesh.positions[corner as usize]));
            let vectors = [(b - a).cross(c - a).normalize_or_zero(), a, b, c];
            records.extend(
                vectors.iter().flat_map(|vector| vector.as_vec3().to_array()).flat_map(f32::to_le_bytes).chain([0, 0]),
            );
        }
        out.write_all(&records)?;
    }
    Ok(())
}
