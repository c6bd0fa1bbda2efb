//! Changes to the stack of layers. None of them loses a key, paint, or a layer that the user made.

use std::path::{Path, PathBuf};

use engrain::interactive::LayerSummary;
use engrain::{Field, Layer, Map, Paint, Pattern, Silent, Structure};

use super::patch::Patch;
use super::state::{Message, State};

/// The bounds on [`Layer::count`] within which the viewer stays quick.
pub const COUNTS: [f64; 2] = [20.0, 500_000.0];
/// The same on [`Layer::scale`], on a page.
pub const SCALES: [f64; 2] = [0.1, 10.0];

pub fn title(layer: &Layer) -> String {
    layer.name.clone().unwrap_or_else(|| layer.sample.file_stem().unwrap_or_default().to_string_lossy().into_owned())
}

/// The title of each layer. Those of a style have one sample, and are told apart by their angles.
pub fn titles(layers: &[Layer]) -> Vec<String> {
    let is_shared = |layer: &Layer| layers.iter().filter(|other| title(other) == title(layer)).count() > 1;
    let told_apart = |layer: &Layer| format!("{} at {:.0}°", title(layer), layer.angle);
    layers.iter().map(|layer| if is_shared(layer) { told_apart(layer) } else { title(layer) }).collect()
}

/// Whether it is only a style's, where otherwise the user has named it or given it a sample of their own.
fn is_of_a_style(layer: &Layer) -> bool {
    layer.name.is_none() && !layer.hidden && engrain::built_in_samples().any(|name| layer.sample == Path::new(name))
}

/// Gives `layer` the keys and the paint of `others` that it lacks.
fn inherit(layer: &mut Layer, others: &[Layer]) {
    for other in others {
        let keys: Vec<_> = other.keys.iter().filter(|key| !layer.keys.contains(key)).cloned().collect();
        let paint: Vec<_> = other.paint.iter().filter(|paint| !layer.paint.contains(paint)).cloned().collect();
        layer.keys.extend(keys);
        layer.paint.extend(paint);
    }
}

/// Takes a style in place of the last. The user's own layers are hidden.
pub fn use_style(state: &mut State, name: &str) {
    let before = state.scene.layers.clone();
    if let Err(error) = state.scene.apply_style(name) {
        return state.complain(&error);
    }
    let shown: Vec<Layer> = before.iter().filter(|layer| !layer.hidden).cloned().collect();
    state.scene.layers.iter_mut().for_each(|layer| inherit(layer, &shown));
    // A style of lines alone has no layer to take what was put on the last.
    let would_be_lost =
        |layer: &Layer| state.scene.layers.is_empty() && !(layer.keys.is_empty() && layer.paint.is_empty());
    let mut kept: Vec<Layer> =
        before.into_iter().filter(|layer| !is_of_a_style(layer) || would_be_lost(layer)).collect();
    if kept.iter().any(|layer| !layer.hidden) {
        state.message = Some(Message::Notice("your own layers are kept, hidden".into()));
    }
    kept.iter_mut().for_each(|layer| layer.hidden = true);
    state.scene.layers.extend(kept);
    (state.layer, state.key, state.scene.arrangement) = (0, None, None);
}

/// The field that suits the sample at `path`, if it can be told at once: strokes wrap round the form, and motifs stand upright.
fn suited_field(path: &Path) -> Option<Field> {
    let bytes = Patch::read(path)
        .map(|patch| patch.svg().into_bytes())
        .or_else(|| engrain::built_in(path.to_str()?).map(Vec::from))?;
    let structure = Pattern::from_bytes(&bytes, &Layer::of(path), &Silent).ok()?.structure();
    Some(if structure == Structure::Strokes { Field::Hatching } else { Field::Up })
}

/// Draws the current layer with the sample at `path`. If that layer is a style's, it takes the place of the whole style.
pub fn use_sample(state: &mut State, path: &Path) {
    let current = state.layer_mut().filter(|layer| !layer.hidden).cloned();
    let layers = &mut state.scene.layers;
    let mut layer = Layer::of(path);
    match current {
        Some(current) if !is_of_a_style(&current) => {
            let was_suited = suited_field(&current.sample).is_none_or(|field| field == current.field)
                && matches!(current.field, Field::Up | Field::Hatching);
            let is_redrawn = Patch::read(&current.sample).and(Patch::read(path)).is_some();
            layer = current;
            layer.sample = path.into();
            layer.field = suited_field(path).filter(|_| was_suited).unwrap_or(layer.field);
            if !is_redrawn {
                (layer.mask, layer.visibility, layer.patch, layer.structure, layer.wrap) = Default::default();
                (layer.count, layer.scale, layer.crop) = (None, None, None);
            }
            layers[state.layer] = layer;
        }
        _ => {
            let replaced: Vec<Layer> = layers.extract_if(.., |layer| is_of_a_style(layer)).collect();
            inherit(&mut layer, &replaced);
            (layer.field, layer.colour) =
                (suited_field(path).unwrap_or_default(), replaced.first().and_then(|first| first.colour));
            layers.insert(0, layer);
            (state.layer, state.key) = (0, None);
        }
    }
    state.scene.arrangement = None;
}

pub fn add(state: &mut State) {
    let mut layer = Layer::of("pen-hatch");
    (layer.name, layer.field) = (Some(format!("Layer {}", state.scene.layers.len() + 1)), Field::Hatching);
    (state.layer, state.key) = (state.scene.layers.len(), None);
    state.scene.layers.push(layer);
}

/// Lets the brightness of `source` set the size of the marks, from half of it to half as much again.
pub fn add_map(layer: &mut Layer, source: PathBuf) {
    let mut map = Map::default();
    (map.source, map.range) = (source, [0.5, 1.5]);
    layer.maps.push(map);
}

/// Moves the current layer up or down the stack.
pub fn shift(state: &mut State, steps: isize) {
    if let Some(place) = state.layer.checked_add_signed(steps).filter(|&place| place < state.scene.layers.len()) {
        state.scene.layers.swap(state.layer, place);
        state.layer = place;
    }
}

/// The layers that the first controls act on, each with its number.
pub fn targets(state: &mut State) -> impl Iterator<Item = (usize, &mut Layer)> {
    let (current, is_for_all) = (state.layer, state.kit.is_for_all);
    state
        .scene
        .layers
        .iter_mut()
        .enumerate()
        .filter(move |(number, layer)| *number == current || (is_for_all && !layer.hidden))
}

/// Makes the marks of `layer` larger by `factor`.
pub fn enlarge(layer: &mut Layer, summary: Option<&LayerSummary>, factor: f64) {
    if let Some(count) = layer.count.or(summary.map(|summary| summary.count)) {
        let count = (count as f64 / factor.powi(2)).clamp(COUNTS[0], COUNTS[1]);
        (layer.count, layer.scale, layer.spacing, layer.pitch) = (Some(count.round() as u64), None, None, None);
    }
}

/// The same on a page, where a mark's size must not follow the page's.
pub fn rescale(layer: &mut Layer, summary: Option<&LayerSummary>, factor: f64) {
    let scale = layer.scale.or(summary.map(|summary| summary.scale)).unwrap_or(1.0);
    (layer.count, layer.scale, layer.spacing, layer.pitch) =
        (None, Some((scale * factor).clamp(SCALES[0], SCALES[1])), None, None);
}

/// For each layer that the tool for faces is for, the rules that it changes.
pub fn faces(state: &mut State) -> impl Iterator<Item = &mut Vec<String>> {
    let (own, is_bare) = ((!state.kit.is_for_all).then_some(state.layer), state.kit.chooses_bare);
    let layers =
        state.scene.layers.iter_mut().enumerate().filter(move |(number, _)| own.is_none_or(|own| own == *number));
    layers.map(move |(_, layer)| if is_bare { &mut layer.except } else { &mut layer.only })
}

/// Where new paint goes.
pub fn paint(state: &mut State) -> &mut Vec<Paint> {
    match state.scene.layers.get_mut(state.layer).filter(|_| !state.kit.is_for_all) {
        Some(layer) => &mut layer.paint,
        None => &mut state.scene.paint,
    }
}

#[cfg(test)]
mod tests {
    use engrain::{Key, Scene};

    use super::*;

    #[test]
    fn styles_and_samples_keep_keys_paint_and_the_user_s_own_layers() {
        let mut state = State::new(Scene::on_model("knot", "stipple"));
        state.scene.layers[0].keys.push(Key::default());
        state.scene.layers[0].paint.push(Paint::default());
        add(&mut state);
        let has_both = |layer: &Layer| layer.keys.len() == 1 && layer.paint.len() == 1;
        use_style(&mut state, "cross-hatch");
        let [style @ .., own] = &state.scene.layers[..] else { panic!() };
        assert!(style.len() == 3 && style.iter().all(has_both) && own.hidden && title(own) == "Layer 2");
        assert_eq!(titles(&state.scene.layers)[1..], ["etching at 60°", "etching at -50°", "Layer 2"]);
        use_sample(&mut state, Path::new("brush"));
        let layers = &state.scene.layers;
        assert!(layers.len() == 2 && has_both(&layers[0]) && layers[0].field == Field::Hatching);
        use_style(&mut state, "line");
        assert!(state.scene.layers.iter().all(|layer| layer.hidden) && has_both(&state.scene.layers[0]));
    }
}
