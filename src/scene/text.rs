//! Scenes as text: TOML with a version.

use std::path::Path;

use serde::Deserialize;

use super::settings::{Layer, Projection, Scene};
use super::sheet::Sheet;
use crate::decode;
use crate::error::{Error, Fault, Parsed, Result, closest};
use crate::pattern::Structure;
use crate::texel::Gaps;

/// A scene is written as the earliest version that has all of its keys.
const VERSION: i64 = 4;

impl Scene {
    /// Reads and checks the text of a scene file. `name` is for messages; paths are left as they are written.
    pub fn from_toml(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self> {
        let scene = parse(&decode::text(bytes)).map_err(|fault| fault.in_file(&name))?;
        scene.check().map_err(|error| Error::file(name, error.to_string().trim_start_matches('-')))?;
        Ok(scene)
    }

    /// The text of a scene file. Fails for a path that is not Unicode.
    pub fn to_toml(&self) -> Result<String> {
        let text = toml::to_string(self).map_err(|error| Error::setting("save-scene", error))?;
        let is_new = |layer: &Layer| {
            let has_length = layer.spacing.or(layer.relief).is_some();
            let has_matching = layer.threshold.is_some() || layer.rings.is_some() || layer.gaps == Gaps::Pixels;
            has_length
                || has_matching
                || !layer.paint.is_empty()
                || !layer.except.is_empty()
                || layer.name.is_some()
                || layer.hidden
        };
        let is_plain = self.paint.is_empty() && self.relief.is_none() && self.camera.roll == 0.0;
        let is_first = is_plain && !self.layers.iter().any(is_new);
        let is_third = self.print.size.is_some()
            || self.model.as_ref().is_some_and(|model| !model.without.is_empty())
            || self.layers.iter().any(|layer| layer.crop.is_some() || layer.structure == Some(Structure::Quilt));
        let is_fourth = !self.objects.is_empty()
            || self.section.is_some()
            || self.sheet.is_some()
            || self.print.pen_width.or(self.print.outline_width).is_some()
            || self.relief.is_some_and(|relief| relief.is_recent())
            || self.export.unwrap
            || self.layers.iter().any(|layer| layer.profile.is_some() || layer.invert)
            || self.light.lamp_size.is_some()
            || self.camera.shift != [0.0; 2]
            || matches!(self.camera.projection, Projection::TwoPoint | Projection::Isometric)
            || self
                .model
                .as_ref()
                .is_some_and(|model| model.row.is_some() || model.overshoot + model.shadow_weight > 0.0)
            || self.layers.iter().any(|layer| !layer.on.is_surface() || !layer.draws.is_all() || layer.fade > 0.0)
            || self.layers.iter().any(|layer| layer.pitch.is_some() || layer.material.is_some());
        let version = if is_fourth {
            VERSION
        } else if is_third {
            3
        } else if is_first {
            1
        } else {
            2
        };
        Ok(format!("version = {version}\n{text}"))
    }
}

fn parse(text: &str) -> Parsed<Scene> {
    let fault = |error: toml::de::Error| Fault {
        line: error.span().map(|span| decode::line_of(text, span.start)),
        cause: explain(error.message()),
    };
    let mut table = toml::de::DeTable::parse(text).map_err(fault)?;
    let version =
        table.get_mut().remove("version").ok_or_else(|| Fault::at(1, "has no version; begin it with: version = 1"))?;
    let line = decode::line_of(text, version.span().start);
    match i64::deserialize(toml::de::ValueDeserializer::from(version)).map_err(fault)? {
        1..=VERSION => {
            let has = |name: &str, key: &str| {
                table
                    .get_ref()
                    .get(name)
                    .and_then(|own| own.get_ref().as_table())
                    .is_some_and(|own| own.contains_key(key))
            };
            let (has_dpi, has_source) = (has("print", "dpi"), has("model", "source"));
            let is_framed = has("camera", "size") || has("camera", "span");
            let mut scene = Scene::deserialize(toml::de::Deserializer::from(table)).map_err(fault)?;
            if scene.sheet.is_some() && !has_dpi {
                scene.print.dpi = Sheet::DPI;
            }
            // A list of objects needs no model besides.
            if let Some(first) = scene.objects.first().filter(|_| !has_source) {
                let source =
                    first.source.clone().filter(|_| scene.objects.iter().all(|object| object.source.is_some()));
                let cause = "has an object with no source, and no [model] source to take that from";
                scene.model.get_or_insert_default().source = source.ok_or_else(|| Fault::new(cause))?;
            }
            if !is_framed {
                scene.fit_to_sheet();
            }
            Ok(scene)
        }
        other => Err(Fault::at(line, format!("is of version {other}; this engrain reads versions 1 to {VERSION}"))),
    }
}

/// Turns serde's list of every valid word into a suggestion of the likeliest.
fn explain(message: &str) -> String {
    let mut words = message.split('`').skip(1).step_by(2);
    let kind = if message.starts_with("unknown field") { "key" } else { "value" };
    match words.next().filter(|_| message.starts_with("unknown ")).and_then(|word| Some((word, closest(word, words)?)))
    {
        Some((word, likely)) => format!("unknown {kind} `{word}`; did you mean `{likely}`?"),
        None => message.trim().replacen("unknown field", "unknown key", 1),
    }
}
