//! Where growth happens, as values.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::drawing::Drawing;
use super::mesh::Mesh;
use super::pattern::Pattern;
use super::picture::Picture;
use super::volume::Volume;
use crate::error::{Error, Result};
use crate::scene::Scene;

/// The source of a map that reads the model's own colours.
pub const VERTEX_COLOURS: &str = "vertex-colours";

/// What a scene is grown on: a value in place of each file that it could name, other than its layers' samples.
///
/// The default is a plain page, and `Domain::from(mesh)` is a model.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Domain {
    /// In place of [`Model::source`](crate::Model::source).
    pub mesh: Option<Mesh>,
    /// In place of each [`Object::source`](crate::Object::source) but the model's own, by that name.
    pub objects: BTreeMap<PathBuf, Mesh>,
    /// In place of [`Model::solid`](crate::Model::solid).
    pub solid: Option<Volume>,
    /// In place of [`Model::texture`](crate::Model::texture).
    pub texture: Option<Picture>,
    /// In place of [`Model::outline_sample`](crate::Model::outline_sample).
    pub outline_sample: Option<Pattern>,
    /// In place of [`Page::region`](crate::Page::region).
    pub region: Option<Drawing>,
    /// In place of [`Page::along`](crate::Page::along).
    pub along: Option<Drawing>,
    /// In place of [`Page::tone_map`](crate::Page::tone_map).
    pub tone_map: Option<Picture>,
    /// In place of each [`Map::source`](crate::Map::source), by that name.
    pub maps: BTreeMap<PathBuf, Picture>,
}

impl From<Mesh> for Domain {
    fn from(mesh: Mesh) -> Self {
        Self { mesh: Some(mesh), ..Default::default() }
    }
}

impl Domain {
    /// Fails if a file that `scene` names has no value here, or a value here would go unused.
    pub(crate) fn check(&self, scene: &Scene) -> Result<()> {
        let (model, page) = (scene.model.as_ref(), scene.page.as_ref());
        // Each setting, whether the scene could use it, whether it names it, and whether it is here.
        let inputs = [
            ("model", model.is_some(), model.is_some(), self.mesh.is_some()),
            ("solid", model.is_some(), model.is_some_and(|model| model.solid.is_some()), self.solid.is_some()),
            ("texture", model.is_some(), model.is_some_and(|model| model.texture.is_some()), self.texture.is_some()),
            (
                "outline-sample",
                model.is_some(),
                model.is_some_and(|model| model.outline_sample.is_some()),
                self.outline_sample.is_some(),
            ),
            ("region", page.is_some(), page.is_some_and(|page| page.region.is_some()), self.region.is_some()),
            ("along", page.is_some(), page.is_some_and(|page| page.along.is_some()), self.along.is_some()),
            ("tone-map", page.is_some(), page.is_some_and(|page| page.tone_map.is_some()), self.tone_map.is_some()),
        ];
        for (name, usable, named, given) in inputs {
            if named && !given {
                return Err(Error::setting(name, "is in the scene, but the domain has no value for it"));
            }
            if given && !usable {
                let kind = if model.is_some() { "model" } else { "page" };
                return Err(Error::setting(name, format!("is in the domain, but the scene is of a {kind}")));
            }
        }
        Ok(())
    }
}
