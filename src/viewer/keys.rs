//! Placing, moving and removing a layer's keys, one by one.

use engrain::{Field, Key, Quantity};
use glam::DVec3;

use super::state::State;

/// As shares of the model's diagonal: the reach of a new key, and the least that one can be dragged to.
const REACH: f64 = 0.2;
const LEAST_REACH: f64 = 0.02;

/// On a page there are only two `coordinates`.
fn vector(coordinates: &[f64]) -> DVec3 {
    DVec3::from_array(std::array::from_fn(|axis| coordinates.get(axis).copied().unwrap_or(0.0)))
}

fn coordinates(state: &State, vector: DVec3) -> Vec<f64> {
    vector.to_array()[..if state.is_page() { 2 } else { 3 }].to_vec()
}

pub fn place(key: &Key) -> DVec3 {
    vector(&key.at)
}

pub fn direction(key: &Key) -> Option<DVec3> {
    vector(key.direction.as_deref()?).try_normalize()
}

/// The factor that `key` sets, if it sets one.
pub fn factor(key: &mut Key) -> Option<&mut f32> {
    key.scale.as_mut().or(key.density.as_mut()).or(key.weight.as_mut())
}

pub fn selected(state: &mut State) -> Option<&mut Key> {
    let number = state.key?;
    state.layer_mut()?.keys.get_mut(number)
}

/// Adds a key of the kind that is set, on a model of `size`, and selects it.
pub fn add(state: &mut State, place: DVec3, sideways: DVec3, size: f64) {
    let mut key = Key::default();
    (key.at, key.radius) = (coordinates(state, place), REACH * size);
    match state.kit.key {
        None => key.direction = Some(coordinates(state, sideways)),
        Some(Quantity::Scale) => key.scale = Some(0.5),
        Some(Quantity::Density) => key.density = Some(2.0),
        Some(_) => key.weight = Some(2.0),
    }
    state.key = state.layer_mut().map(|layer| {
        layer.keys.push(key);
        layer.keys.len() - 1
    });
}

pub fn move_to(state: &mut State, place: DVec3) {
    let at = coordinates(state, place);
    if let Some(key) = selected(state) {
        key.at = at;
    }
}

/// Drags the handle of the selected key to `to`, which sets its reach and any direction.
pub fn stretch(state: &mut State, to: DVec3, size: f64) {
    let Some(key) = selected(state) else { return };
    let reach = to - place(key);
    if reach.length() > LEAST_REACH * size {
        key.radius = reach.length() * if key.direction.is_some() { 2.0 } else { 1.0 };
        key.direction
            .iter_mut()
            .for_each(|direction| *direction = reach.normalize().to_array()[..key.at.len()].to_vec());
    }
}

pub fn remove(state: &mut State) {
    let (Some(number), Some(layer)) = (state.key.take(), state.layer_mut()) else { return };
    if number < layer.keys.len() {
        layer.keys.remove(number);
    }
    if layer.field == Field::Keys && layer.keys.iter().all(|key| key.direction.is_none()) {
        layer.field = Field::Up;
    }
}

#[cfg(test)]
mod tests {
    use engrain::Scene;

    use super::*;

    #[test]
    fn one_key_among_several_is_stretched_and_removed() {
        let mut state = State::new(Scene::on_model("knot", "stipple"));
        add(&mut state, DVec3::ZERO, DVec3::X, 1.0);
        state.kit.key = Some(Quantity::Scale);
        add(&mut state, DVec3::Z, DVec3::X, 1.0);
        (state.key, state.scene.layers[0].field) = (Some(0), Field::Keys);
        stretch(&mut state, DVec3::Y * 0.25, 1.0);
        let keys = &state.scene.layers[0].keys;
        assert_eq!((keys[0].radius, direction(&keys[0]), keys[1].radius), (0.5, Some(DVec3::Y), REACH));
        remove(&mut state);
        assert!(state.scene.layers[0].keys.len() == 1 && state.scene.layers[0].keys[0].scale.is_some());
        assert!(state.scene.check().is_ok());
    }
}
