use super::batch::{NOWHERE, TILES};
use super::*;
use crate::gpu::Backend;

fn plainly(planes: &Planes, batch: &Batch) -> Vec<Best> {
    batch.searches.iter().map(|search| scalar::best(planes, search.corner, batch.taps_of(search))).collect()
}

fn agrees_with_the_scalar_form(backend: Backend) {
    for (seed, taps) in [0, 1, 15, 16, 17, 200, MOST_TAPS].into_iter().enumerate() {
        let (mut planes, mut batch) = workload(seed as u64, 2, taps);
        if taps == MOST_TAPS {
            // The greatest cost that there can be must not overflow.
            let plane = planes.values.len() / 3;
            planes.values[plane..].fill(0);
            batch.taps.iter_mut().for_each(|tap| tap.value = 63);
        }
        let mut scorer = PatchScorer::new(planes.clone(), backend).unwrap();
        assert_eq!(scorer.score(&batch).unwrap(), plainly(&planes, &batch), "{taps} taps");
        assert_eq!(scorer.route.round_trips, usize::from(backend == Backend::Gpu));
    }
}

#[test]
fn simd_agrees_with_the_scalar_form() {
    agrees_with_the_scalar_form(Backend::Cpu);
}

#[cfg(feature = "gpu")]
#[test]
fn the_shader_agrees_with_the_scalar_form() {
    agrees_with_the_scalar_form(Backend::Gpu);
}

#[test]
fn a_copy_is_found_at_no_cost_unless_its_place_is_barred() {
    let (mut planes, mut batch) = workload(1, 1, 64);
    let (corner, offset) = (batch.searches[0].corner as usize, glam::IVec2::new(21, 5));
    let place = corner + (offset.y * planes.width as i32 + offset.x) as usize;
    batch.taps.iter_mut().for_each(|tap| tap.value = planes.values[place + tap.offset as usize].into());
    planes.values[place] = 0;
    assert!(found(plainly(&planes, &batch)[0]).any(|found| found == (offset, 0)));
    let plane = planes.values.len() / 3;
    planes.values[..plane].fill(1);
    assert_eq!(plainly(&planes, &batch)[0], [NOWHERE; TILES]);
}
