//! The named parts of a model: which of them a layer is drawn on, and which are left out altogether.

use std::sync::Arc;

use super::rules;
use crate::error::{Error, Parsed, Result, closest};
use crate::observer::Observer;
use crate::scene::{Layer, MaterialKind, Model, Scene};
use crate::surface::Surface;
use crate::surface::read::{Material, Soup};

/// What a scene takes out of its model.
#[derive(Clone, PartialEq)]
pub struct Trim {
    without: Vec<String>,
    /// What a layer asks for stays, and stays solid.
    wanted: Vec<String>,
    /// Whether glass and the holes in masks are taken out. A solid or a texture needs every face.
    is_seen_through: bool,
    /// Whether a layer is drawn on glass, which then stays.
    keeps_glass: bool,
}

/// The names in a model, and how those that a user gives are matched with them.
struct Names(Vec<String>);

impl Names {
    fn matches(&self, name: &String, given: &String) -> bool {
        // The first release cut a name at a `#`, and an STL's at its first space. Scenes may hold what was left.
        let cut_at = |letter: char| name.split(letter).next().is_some_and(|start| start.trim_end() == given);
        name == given || ((cut_at('#') || cut_at(' ')) && self.0.binary_search(given).is_err())
    }

    /// Whether any name of `label` is in `list`.
    fn picks(&self, list: &[String], label: &[String]) -> bool {
        label.iter().any(|name| list.iter().any(|given| self.matches(name, given)))
    }

    /// The first of `list` that the model lacks.
    fn stray<'a>(&self, list: &'a [String]) -> Option<&'a String> {
        list.iter().find(|given| !self.0.iter().any(|name| self.matches(name, given)))
    }

    /// Fails if `list`, which is the value of `flag`, has a name that the model lacks.
    fn check(&self, flag: &'static str, list: &[String]) -> Result<()> {
        let Some(stray) = self.stray(list) else { return Ok(()) };
        let hint = match closest(stray, self.0.iter().map(String::as_str)) {
            Some(likely) => format!("did you mean {likely:?}?"),
            None if self.0.is_empty() && flag != "without" => {
                "it has no names, but `inspect` lists rules that choose its faces".into()
            }
            None => format!("it has {:?}", &self.0[..self.0.len().min(20)]),
        };
        Err(Error::setting(flag, format!("the model has no group, object or material {stray:?}; {hint}")))
    }
}

/// For each of the labels of `surface`, whether `layer` is drawn there. It is empty if the layer is drawn everywhere.
pub fn allowed(layer: &Layer, surface: Option<&Surface>) -> Result<Vec<bool>> {
    let Some(surface) =
        surface.filter(|_| !layer.only.is_empty() || !layer.except.is_empty() || layer.material.is_some())
    else {
        return Ok(Vec::new());
    };
    let names = Names(surface.names());
    for (flag, list) in [("only", &layer.only), ("except", &layer.except)] {
        let unmatched = names.stray(list).and_then(|stray| rules::why_unmatched(stray, surface));
        unmatched.map_or_else(|| names.check(flag, list), |cause| Err(Error::setting(flag, cause)))?;
    }
    let is_allowed = |(number, label): (usize, &Vec<String>)| {
        let material = surface.label_materials.get(number).copied().flatten().map(|own| &surface.materials[own]);
        let kind = || match material {
            Some(material) if material.is_glass() => Some(MaterialKind::Glass),
            _ => MaterialKind::among(label.iter().chain(material.map(|material| &material.name))),
        };
        (layer.only.is_empty() || names.picks(&layer.only, label))
            && !names.picks(&layer.except, label)
            && layer.material.is_none_or(|own| kind() == Some(own))
    };
    Ok(surface.labels.iter().enumerate().map(is_allowed).collect())
}

/// For each of the labels of `surface`, whether it has any of `list`, which is the value of `flag`.
pub fn picked(flag: &'static str, list: &[String], surface: &Surface) -> Result<Vec<bool>> {
    let names = Names(surface.names());
    names.check(flag, list)?;
    Ok(surface.labels.iter().map(|label| names.picks(list, label)).collect())
}

/// Those of `list` that `surface` has.
pub fn known(list: &[String], surface: &Surface) -> Vec<String> {
    list.iter().filter(|&name| picked("", std::slice::from_ref(name), surface).is_ok()).cloned().collect()
}

impl Trim {
    pub fn of(scene: &Scene, model: &Model) -> Self {
        let parts = scene.objects.iter().flat_map(|object| object.parts.clone());
        Self {
            without: model.without.clone(),
            wanted: scene.layers.iter().flat_map(|layer| layer.only.clone()).chain(parts).collect(),
            keeps_glass: scene.layers.iter().any(|layer| layer.material == Some(MaterialKind::Glass)),
            is_seen_through: scene.relief.is_none() && scene.export.bake.is_none(),
        }
    }

    /// What is left of `surface`; `None` if that is all of it. If reading left anything out, `whole` is what the file had.
    pub fn apply(
        &self,
        surface: &Surface,
        whole: Option<&Soup>,
        model: &Model,
        observer: &dyn Observer,
    ) -> Result<Option<Surface>> {
        let names = Names(surface.names());
        names.check("without", &self.without)?;
        let is_wanted = |label: &[String]| names.picks(&self.wanted, label);
        let has_other_spares =
            whole.is_some_and(|whole| !self.wanted.is_empty() && whole.spare(is_wanted) != whole.spare(|_| false));
        let is_clear = |material: &Material| material.is_glass() || material.stencil().is_some();
        if self.without.is_empty()
            && !has_other_spares
            && !(self.is_seen_through && surface.materials.iter().any(is_clear))
        {
            return Ok(None);
        }
        let mut soup = whole.cloned().unwrap_or_else(|| surface.to_soup());
        soup.leave_out(&whole.map(|whole| whole.spare(is_wanted)).unwrap_or_default());
        let is_kept: Vec<bool> = soup.labels.iter().map(|label| !names.picks(&self.without, label)).collect();
        soup.triangles.retain(|triangle| is_kept[triangle.label as usize]);
        if soup.triangles.is_empty() {
            return Err(Error::setting("without", "leaves nothing of the model"));
        }
        if let Some(build) = soup.build.as_mut().map(Arc::make_mut) {
            let gone = build.label_volumes.iter().zip(&is_kept).filter(|(_, is_kept)| !**is_kept);
            gone.for_each(|(&volume, _)| build.volumes[volume].helper = None);
        }
        let left = if self.is_seen_through {
            seen_through(soup, |label| self.keeps_glass || is_wanted(label))
        } else {
            Surface::from_soup(soup)
        };
        let left = left.map_err(|fault| fault.in_file(&model.source))?;
        if left.glazed.is_some() {
            let name = model.source.display();
            observer
                .notice(&format!("{name}: its glass hides nothing, and shows only in outlines; --only draws on it"));
        }
        Ok(Some(left))
    }
}

/// `soup` with its holes cut, and its glass set aside unless that `is_wanted` or is all of it.
fn seen_through(mut soup: Soup, is_wanted: impl Fn(&[String]) -> bool) -> Parsed<Surface> {
    soup.cut_out()?;
    let is_glass: Vec<bool> = soup.materials.iter().map(Material::is_glass).collect();
    let is_solid = |(label, names): (usize, &Vec<String>)| {
        soup.material(label as u32).is_none_or(|material| !is_glass[material]) || is_wanted(names)
    };
    let is_solid: Vec<bool> = soup.labels.iter().enumerate().map(is_solid).collect();
    let solid: Vec<_> = soup.triangles.iter().filter(|triangle| is_solid[triangle.label as usize]).copied().collect();
    if solid.is_empty() || solid.len() == soup.triangles.len() {
        return Surface::from_soup(soup);
    }
    let glazed = Surface::from_soup(soup.clone())?;
    let mut surface = Surface::from_soup_in(Soup { triangles: solid, ..soup }, Some(&glazed))?;
    surface.glazed = Some(Arc::new(glazed));
    Ok(surface)
}
