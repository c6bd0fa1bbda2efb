//! The objects of a scene.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::length::{Length, Unit};
use crate::geom::colour::Colour;

/// A model, or some parts of one, with a place and a look of its own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Object {
    /// A file or the name of a built-in. With none, it is taken out of the scene's model.
    pub source: Option<PathBuf>,
    /// The groups, objects or materials of that which it is made of. By default, all.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<String>,
    /// What layers and other objects call it. By default, as its file is.
    pub name: Option<String>,
    /// Which way is up in its file. By default, what that says, or else the scene's up.
    pub up: Option<[f64; 3]>,
    /// What its file's lengths are in. By default, what that says, or else the scene's unit.
    pub unit: Option<Unit>,
    /// Its longest side.
    pub size: Option<Length>,
    /// Degrees anticlockwise about the scene's up.
    pub turn: f32,
    /// Where the middle of its base is. By default, where its file has it.
    pub place: Option<[f64; 3]>,
    /// What it is lowered or raised to stand on: `ground`, or the name of an earlier object.
    pub on: Option<String>,
    /// A style in place of the scene's layers and lines.
    pub style: Option<String>,
    /// A sample in place of the scene's layers, or the hand of its own style.
    pub sample: Option<PathBuf>,
    /// The colour of its ink.
    pub colour: Option<Colour>,
    /// The colour of its lines.
    pub outline_colour: Option<Colour>,
}

impl Object {
    /// The word in [`Object::on`] for the level of the lowest object that stands on nothing.
    pub(crate) const GROUND: &str = "ground";

    /// The whole of `source`, where its file has it.
    pub fn of(source: impl Into<PathBuf>) -> Self {
        Self { source: Some(source.into()), ..Default::default() }
    }

    /// Whether it has layers in place of the scene's.
    pub(crate) fn has_own_layers(&self) -> bool {
        self.style.is_some() || self.sample.is_some() || self.colour.is_some()
    }
}
