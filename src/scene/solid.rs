//! The settings of growing a volume from a volume.

use std::path::PathBuf;

use glam::DVec3;

use crate::error::{Error, Result, check_range};
use crate::field::Key;
use crate::gpu::Backend;
use crate::limits;
use crate::solid::{Flow, Steering, Synthesis};

/// A job that grows a volume from a volume.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solid {
    /// An NRRD or `.vol` file, a folder of PNG slices, or the name of a built-in.
    pub exemplar: PathBuf,
    /// Whether the exemplar wraps. By default its file says, or its faces do.
    pub wrap: Option<bool>,
    /// Voxels along each side of the result.
    pub size: u32,
    /// The way the grain runs.
    pub field: Flow,
    /// The slant of a slanted or zigzag field, in degrees.
    pub angle: f32,
    /// For [`Flow::Keys`]: directions at places in the unit cube.
    pub keys: Vec<Key>,
    /// Whether the result must wrap.
    pub seamless: bool,
    /// From 0 to 1: how far the result strays from a tiling.
    pub jitter: f32,
    /// Passes of correction at each level.
    pub corrections: u32,
    /// Fixes every random choice.
    pub seed: u64,
    /// Where correction runs. The result is the same on each.
    pub backend: Backend,
    /// `.nrrd` or `.vol` files, a `.png` that shows the cube, or with no extension a folder of slices.
    pub outputs: Vec<PathBuf>,
}

impl Solid {
    /// A job that grows `exemplar` to a cube of `size`, with every default.
    pub fn of(exemplar: impl Into<PathBuf>, size: u32) -> Self {
        let (field, backend) = (Flow::None, Backend::Auto);
        Self {
            exemplar: exemplar.into(),
            wrap: None,
            size,
            field,
            angle: 35.0,
            keys: Vec::new(),
            seamless: false,
            jitter: 0.5,
            corrections: 2,
            seed: 1,
            backend,
            outputs: Vec::new(),
        }
    }

    /// The settings, checked.
    pub(crate) fn synthesis(&self) -> Result<Synthesis> {
        check_range("size", self.size, 8.0, limits::VOLUME_SIDE.into())?;
        check_range("angle", self.angle, -360.0, 360.0)?;
        check_range("jitter", self.jitter, 0.0, 1.0)?;
        check_range("corrections", self.corrections, 0.0, 16.0)?;
        if self.seamless && !self.size.is_multiple_of(8) {
            return Err(Error::setting("size", "must be a multiple of 8 for --seamless"));
        }
        let vector = |coordinates: &[f64]| {
            Some(DVec3::from_array(coordinates.try_into().ok()?).as_vec3()).filter(|vector| vector.is_finite())
        };
        let key = |key: &Key| Some((vector(&key.at)?, vector(key.direction.as_ref()?)?.try_normalize()?));
        let keys: Vec<_> = self
            .keys
            .iter()
            .map(key)
            .collect::<Option<_>>()
            .ok_or_else(|| Error::setting("key", "needs at=X,Y,Z and direction=X,Y,Z"))?;
        if keys.is_empty() == (self.field == Flow::Keys) {
            return Err(Error::setting("field", "keys and --key go together"));
        }
        let steering = Steering { flow: self.field, angle: self.angle.to_radians(), keys };
        Ok(Synthesis {
            side: self.size as i32,
            steering,
            seamless: self.seamless,
            jitter: self.jitter,
            corrections: self.corrections,
            seed: self.seed,
            backend: self.backend,
        })
    }
}
