//! Voxels, going in as an exemplar or a solid to carve, or coming out grown.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use super::picture::Picture;
use crate::error::{Error, Result};
use crate::gpu::Backend;
use crate::observer::Observer;
use crate::scene::Solid;
use crate::solid::{Exemplar, LARGEST_EXEMPLAR, SMALLEST_EXEMPLAR, exemplars};
use crate::{export, geom, sample};

/// Voxels along each side of a built-in.
const BUILT_IN_SIDE: i32 = 64;

/// A box of coloured voxels: x fastest, then y, then z. Clones share them.
#[derive(Clone)]
pub struct Volume(pub(crate) Arc<geom::volume::Volume>);

impl Volume {
    /// A volume of `size`, in sRGB. The fourth byte of each voxel is ignored.
    pub fn new(size: [u32; 3], mut voxels: Vec<[u8; 4]>) -> Result<Self> {
        let size = sample::volume::checked_size(size.map(i64::from)).map_err(|fault| fault.in_file("volume"))?;
        if voxels.len() != size.element_product() as usize {
            return Err(Error::file(
                "volume",
                format!("has {} voxels, not {} x {} x {}", voxels.len(), size.x, size.y, size.z),
            ));
        }
        voxels.iter_mut().for_each(|voxel| voxel[3] = 255);
        Ok(Self(Arc::new(sample::volume::finished(size, voxels, None))))
    }

    /// Reads an NRRD or `.vol` file. `name` is for messages.
    pub fn from_bytes(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        Ok(Self(Arc::new(sample::volume::parse(bytes).map_err(|fault| fault.in_file(name))?)))
    }

    /// One of [`built_in_solids`](crate::built_in_solids).
    pub fn built_in(name: &str) -> Option<Self> {
        Some(Self(Arc::new(exemplars::generate(&name.to_ascii_lowercase(), BUILT_IN_SIDE)?)))
    }

    /// Voxels along x, y and z.
    pub fn size(&self) -> [u32; 3] {
        self.0.size.as_uvec3().to_array()
    }

    /// Red, green and blue, and a fourth byte of 255.
    pub fn voxels(&self) -> &[[u8; 4]] {
        &self.0.voxels
    }

    /// A picture of the box and three cross-sections.
    pub fn preview(&self) -> Picture {
        Picture::drawn(export::volume::preview(&self.0))
    }

    pub(crate) fn slice(&self, z: u32) -> Picture {
        Picture::drawn(export::volume::slice(&self.0, z as i32))
    }

    /// Writes it as NRRD.
    pub fn write_nrrd(&self, out: &mut dyn Write) -> io::Result<()> {
        export::volume::write_nrrd(&self.0, out)
    }

    /// Writes it as `.vol`, which holds only a cube.
    pub fn write_vol(&self, out: &mut dyn Write) -> io::Result<()> {
        if self.0.size.min_element() != self.0.size.max_element() {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "a .vol file holds only a cube"));
        }
        export::volume::write_vol(&self.0, out)
    }
}

impl Solid {
    /// Grows a volume from `exemplar`. The name in [`Solid::exemplar`] is only for messages, and nothing is written.
    pub fn grow(&self, exemplar: &Volume, observer: &dyn Observer) -> Result<Volume> {
        Ok(self.grow_where(exemplar, observer)?.0)
    }

    /// Also says where it was grown.
    pub(crate) fn grow_where(&self, exemplar: &Volume, observer: &dyn Observer) -> Result<(Volume, Backend)> {
        let (synthesis, size) = (self.synthesis()?, exemplar.0.size);
        if size.min_element() < SMALLEST_EXEMPLAR || size.max_element() > LARGEST_EXEMPLAR {
            let rule = format!("each side of an exemplar must be from {SMALLEST_EXEMPLAR} to {LARGEST_EXEMPLAR}");
            return Err(Error::file(&self.exemplar, format!("is {size} voxels; {rule}")));
        }
        let source = geom::volume::Volume { wraps: self.wrap.unwrap_or(exemplar.0.wraps), ..(*exemplar.0).clone() };
        let (grown, backend) = Exemplar::analyse(&source, observer)?.grow(&synthesis, observer)?;
        Ok((Volume(Arc::new(grown)), backend))
    }
}

impl fmt::Debug for Volume {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Volume").field("size", &self.size()).finish_non_exhaustive()
    }
}
