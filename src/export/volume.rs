//! Volumes to NRRD, `.vol`, slices, and a picture of the cube with its cross-sections.

use std::io::{self, Write};

use glam::{Mat2, Vec2, Vec3, Vec4};

use crate::geom::colour::Colour;
use crate::geom::volume::Volume;
use crate::render::Pixels;
use crate::sample::volume::{VOL_COUNTS, VOL_HEADER, VOL_WRAP};

fn write_voxels(volume: &Volume, out: &mut dyn Write) -> io::Result<()> {
    volume
        .voxels
        .chunks(1 << 16)
        .try_for_each(|run| out.write_all(&run.iter().flat_map(|voxel| &voxel[..3]).copied().collect::<Vec<u8>>()))
}

pub fn write_nrrd(volume: &Volume, out: &mut dyn Write) -> io::Result<()> {
    let size = volume.size;
    writeln!(out, "NRRD0004\ntype: uint8\ndimension: 4\nsizes: 3 {} {} {}", size.x, size.y, size.z)?;
    writeln!(out, "kinds: RGB-color domain domain domain\nencoding: gzip\nwraps:={}\n", volume.wraps)?;
    let mut packed = flate2::write::GzEncoder::new(out, flate2::Compression::new(3));
    write_voxels(volume, &mut packed)?;
    packed.try_finish()
}

/// The volume must be a cube.
pub fn write_vol(volume: &Volume, out: &mut dyn Write) -> io::Result<()> {
    let mut header = [0; VOL_HEADER];
    header[..15].copy_from_slice(b"VOLU\x04\0\0\0engrain");
    header[VOL_WRAP] = volume.wraps.into();
    header[VOL_COUNTS..][..12].copy_from_slice([volume.size.x, 3, 1].map(i32::to_le_bytes).as_flattened());
    out.write_all(&header)?;
    write_voxels(volume, out)
}

pub fn slice(volume: &Volume, z: i32) -> Pixels {
    Pixels::from_fn(volume.size.x as u32, volume.size.y as u32, |x, y| {
        image::Rgba(volume.at(glam::IVec3::new(x as i32, y as i32, z)))
    })
}

/// The cube from above one corner, and beside it the cuts through its middle across z, x and y.
pub fn preview(volume: &Volume) -> Pixels {
    const CUT: f32 = 256.0;
    const GAP: f32 = 20.0;
    let (near, [x, y, z]) = (
        Vec2::new(400.0, 424.0),
        [Vec2::new(0.866, 0.5), Vec2::NEG_Y, Vec2::new(-0.866, 0.5)].map(|axis| axis * 400.0),
    );
    let cut = |row: f32| Vec2::new(800.0, GAP + CUT + row * (CUT + GAP));
    let square = [Vec2::X * CUT, Vec2::NEG_Y * CUT];
    // Each face: its corner and sides in the picture, the same in the volume, and its light.
    let faces = [
        (near, [-x, -y], Vec3::ONE, [Vec3::NEG_X, Vec3::NEG_Y], 0.88),
        (near, [-z, -y], Vec3::ONE, [Vec3::NEG_Z, Vec3::NEG_Y], 0.72),
        (near, [-x, -z], Vec3::ONE, [Vec3::NEG_X, Vec3::NEG_Z], 1.0),
        (cut(0.0), square, Vec3::Z / 2.0, [Vec3::X, Vec3::Y], 1.0),
        (cut(1.0), square, Vec3::X / 2.0, [Vec3::Z, Vec3::Y], 1.0),
        (cut(2.0), square, Vec3::Y / 2.0, [Vec3::X, Vec3::Z], 1.0),
    ];
    let inset = 0.5 / volume.size.as_vec3();
    let colour = |point: Vec2| {
        let on_face = |(corner, [a, b], origin, [u, v], light): &(Vec2, [Vec2; 2], Vec3, [Vec3; 2], f32)| {
            let at = Some(Mat2::from_cols(*a, *b).inverse() * (point - *corner))
                .filter(|at| at.min_element() >= 0.0 && at.max_element() <= 1.0)?;
            Some((volume.sample((*origin + *u * at.x + *v * at.y).clamp(inset, 1.0 - inset)) * *light).with_w(1.0))
        };
        faces.iter().find_map(on_face).unwrap_or(Vec4::ONE)
    };
    Pixels::from_fn(1076, 848, |x, y| {
        let taps = [Vec2::new(0.25, 0.3), Vec2::new(0.75, 0.8)].map(|tap| colour(Vec2::new(x as f32, y as f32) + tap));
        image::Rgba(Colour::from_unit((taps[0] + taps[1]) / 2.0).0)
    })
}
