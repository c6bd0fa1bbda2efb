//! A drawing with fewer and larger marks, which answers a change at once while the full one grows.

use std::path::PathBuf;

use engrain::Scene;
use engrain::interactive::LayerSummary;

/// In seconds: a drawing that takes longer than the first gets a draft that takes about the second.
const PATIENCE: f64 = 0.25;
const DRAFT: f64 = 0.1;
/// A draft has no fewer marks than the drawing's over this, or it would be another picture.
const COARSEST: f64 = 16.0;

/// What the last drawing was of, and how long it took.
#[derive(Default)]
pub struct Pace {
    inputs: Vec<PathBuf>,
    counts: Vec<u64>,
    seconds: f64,
}

impl Pace {
    pub fn of(scene: &Scene, layers: &[LayerSummary], seconds: f64) -> Self {
        Self { inputs: scene.inputs(), counts: layers.iter().map(|layer| layer.count).collect(), seconds }
    }

    /// The draft of `scene`, if it needs one and is enough like the last for that to be known.
    pub fn draft(&self, scene: &Scene) -> Option<Scene> {
        // On a page the marks are all there is to see, so coarser ones would tell nothing.
        let can_draft = scene.model.is_some() && scene.arrangement.is_none();
        let mut draft = (can_draft && scene.inputs() == self.inputs).then(|| scene.clone())?;
        let counts: Vec<u64> =
            scene.layers.iter().zip(&self.counts).map(|(layer, &last)| layer.count.unwrap_or(last)).collect();
        let seconds = self.seconds * counts.iter().sum::<u64>() as f64 / self.counts.iter().sum::<u64>().max(1) as f64;
        for (layer, count) in draft.layers.iter_mut().zip(counts) {
            layer.spacing = None;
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
        let pace = Pace { inputs: scene.inputs(), counts: vec![8000], seconds: 8.0 * DRAFT };
        assert_eq!(pace.draft(&scene).map(|draft| draft.layers[0].count), Some(Some(1000)));
        assert_eq!(pace.draft(&Scene::on_model("vase", "stipple")), None);
        scene.layers[0].count = Some(2000);
        assert_eq!(pace.draft(&scene), None);
    }
}
