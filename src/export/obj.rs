//! Wavefront OBJ and its MTL, in the model's own coordinates.

use std::io::{self, Write};

use rayon::prelude::*;

use super::assembly::{Assembly, Geometry};
use super::number::Decimals;

/// Writes the geometry. Lines and triangles are never in one object, which some readers cannot take.
pub fn write(assembly: &Assembly, material_file: &str, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "mtllib {material_file}")?;
    let decimals = Decimals::within(assembly.surface.unit * 1e-6);
    let mut next = [1, 1];
    for object in &assembly.objects {
        writeln!(out, "o {0}\nusemtl {0}", object.name)?;
        for meshes in assembly.batches(object) {
            let mut firsts = Vec::new();
            for mesh in &meshes {
                firsts.push(next);
                next = [next[0] + mesh.positions.len() as u64, next[1] + 3 * mesh.uvs.len() as u64];
            }
            let texts: Vec<Vec<u8>> =
                meshes.par_iter().zip(firsts).map(|(mesh, first)| text(assembly, mesh, first, decimals)).collect();
            texts.iter().try_for_each(|text| out.write_all(text))?;
        }
    }
    Ok(())
}

fn text(assembly: &Assembly, mesh: &Geometry, [first_vertex, first_uv]: [u64; 2], decimals: Decimals) -> Vec<u8> {
    let mut out = Vec::with_capacity(34 * mesh.positions.len() + 28 * mesh.triangles.len());
    let mut numbers = |keyword: &[u8], values: &[f64], decimals: Decimals| {
        out.extend_from_slice(keyword);
        for &value in values {
            out.push(b' ');
            decimals.push(&mut out, value);
        }
        out.push(b'\n');
    };
    mesh.positions
        .iter()
        .for_each(|&position| numbers(b"v", &assembly.surface.to_model(position).to_array(), decimals));
    mesh.uvs.as_flattened().iter().for_each(|uv| numbers(b"vt", &uv.as_dvec2().to_array(), Decimals::within(1e-6)));
    for (normal, _) in mesh.frames.as_flattened() {
        numbers(b"vn", &normal.as_dvec3().to_array(), Decimals::within(1e-4));
    }
    let index = |out: &mut Vec<u8>, separator: u8, index: u64| {
        out.push(separator);
        out.extend_from_slice(itoa::Buffer::new().format(index).as_bytes());
    };
    for (number, corners) in mesh.triangles.iter().enumerate() {
        out.push(b'f');
        for (k, &corner) in corners.iter().enumerate() {
            index(&mut out, b' ', first_vertex + u64::from(corner));
            // Only the model has normals, and it is the first object, so they are numbered as its texture coordinates are.
            for _ in [mesh.uvs.len(), mesh.frames.len()].into_iter().filter(|&count| count > 0) {
                index(&mut out, b'/', first_uv + (3 * number + k) as u64);
            }
        }
        out.push(b'\n');
    }
    for ends in &mesh.segments {
        out.push(b'l');
        ends.iter().for_each(|&end| index(&mut out, b' ', first_vertex + u64::from(end)));
        out.push(b'\n');
    }
    out
}

/// Writes one material for each object. `textures` are the file names of the assembly's, and then perhaps that of its
/// normal map.
pub fn write_materials(assembly: &Assembly, textures: &[String], out: &mut dyn Write) -> io::Result<()> {
    for object in &assembly.objects {
        let [red, green, blue, alpha] = object.colour.unit().to_array();
        writeln!(out, "newmtl {}\nKd {red:.4} {green:.4} {blue:.4}", object.name)?;
        match textures.get(assembly.textures.len()) {
            // Blender reads a normal map from the first of these, and three.js from the second.
            Some(normals) => writeln!(out, "Ks 0.2 0.2 0.2\nNs 160\nd 1\nillum 2\nmap_Bump {normals}\nnorm {normals}")?,
            None => writeln!(out, "Ks 0 0 0\nd {alpha:.4}\nillum 1")?,
        }
        if let Some(texture) = object.texture {
            writeln!(out, "map_Kd {}", textures[texture])?;
            if assembly.textures[texture].pixels().any(|pixel| pixel[3] < 255) {
                writeln!(out, "map_d {}", textures[texture])?;
            }
        }
    }
    Ok(())
}
