//! A drawing with fewer and larger marks, which answers a change at once while the full one grows.

use engrain::interactive::LayerSummary;
use engrain::{Scene, Shading};

/// In seconds: a drawing that takes longer than the first gets a draft that takes about the second.
const PATIENCE: f64 = 0.2;
const DRAFT: f64 = 0.1;
/// A draft has no fewer marks than the drawing's over this, or it would be another picture.
const COARSEST: f64 = 16.0;

/// What the last drawing was of, and how long it took.
#[derive(Default)]
pub struct Pace {
    scene: Scene,
    counts: Vec<u64>,
    seconds: f64,
}

impl Pace {
    pub fn of(scene: &Scene, layers: &[LayerSummary], seconds: f64) -> Self {
        Self { scene: scene.clone(), counts: layers.iter().map(|layer| layer.count).collect(), seconds }
    }

    /// Whether the window shows `scene` before it has grown: only the lamps differ, and every layer follows them.
    fn shows_already(&self, scene: &Scene) -> bool {
        let mut relit = self.scene.clone();
        (relit.light.lamps, relit.light.ambient) = (scene.light.lamps.clone(), scene.light.ambient);
        relit == *scene && self.scene != *scene && scene.layers.iter().all(|layer| layer.shade == Shading::Thin)
    }

    /// The draft of `scene`, if it needs one and is enough like the last for that to be known.
    pub fn draft(&self, scene: &Scene) -> Option<Scene> {
        // On a page the marks are all there is to see, so coarser ones would tell nothing.
        let can_draft = scene.model.is_some() && scene.arrangement.is_none() && !self.shows_already(scene);
        let mut draft = (can_draft && scene.inputs() == self.scene.inputs()).then(|| scene.clone())?;
        let counts: Vec<u64> =
            scene.layers.iter().zip(&self.counts).map(|(layer, &last)| layer.count.unwrap_or(last)).collect();
        let seconds = self.seconds * counts.iter().sum::<u64>() as f64 / self.counts.iter().sum::<u64>().max(1) as f64;
        for (layer, count) in draft.layers.iter_mut().zip(counts) {
            (layer.spacing, layer.pitch) = (None, None);
            (layer.count, layer.scale) =
                (Some((count as f64 / (seconds / DRAFT).clamp(1.0, COARSEST)).ceil().max(1.0) as u64), None);
        }
        (seconds > PATIENCE).then_some(draft)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slow_drawing_of_the_same_things_gets_a_draft() {
        let mut scene = Scene::on_model("knot", "stipple");
        let pace = Pace { scene: scene.clone(), counts: vec![8000], seconds: 8.0 * DRAFT };
        assert_eq!(pace.draft(&scene).map(|draft| draft.layers[0].count), Some(Some(1000)));
        assert_eq!(pace.draft(&Scene::on_model("vase", "stipple")), None);
        scene.layers[0].count = Some(1500);
        assert_eq!(pace.draft(&scene), None);
    }

    #[test]
    fn thinned_ink_that_has_followed_the_lamp_is_not_coarsened() {
        for (shade, has_draft) in [(Shading::Thin, false), (Shading::Spacing, true)] {
            let mut scene = Scene::on_model("knot", "stipple");
            scene.layers[0].shade = shade;
            let pace = Pace { scene: scene.clone(), counts: vec![8000], seconds: 8.0 * DRAFT };
            scene.light.lamps = Some(vec![engrain::Lamp::towards([1.0, 0.0, 0.0])]);
            assert_eq!(pace.draft(&scene).is_some(), has_draft);
        }
    }
}
