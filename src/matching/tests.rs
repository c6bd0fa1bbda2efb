use super::batch::sector;
use super::dissimilarity::{best, dissimilarity};
use super::synthetic::workload;
use super::*;
use crate::gpu::{Backend, Gpu};

#[test]
fn scalar_simd_and_shader_agree_exactly() {
    for (seed, candidates, seeds) in [(0, 1, 5), (1, 5, 40), (2, 64, 1500), (3, 255, 60), (4, 256, 60), (5, 17, 1)] {
        let (table, batch) = workload(seed, candidates, seeds, 0..if seeds > 100 { 24 } else { 49 });
        let reference: Vec<Best> =
            batch.queries.iter().map(|query| best(&table, query, batch.neighbours_of(query))).collect();
        for backend in [Backend::Cpu, Backend::Gpu] {
            let mut scorer = Scorer::new(table.clone(), backend).unwrap();
            assert_eq!(scorer.score(&batch).unwrap(), reference, "{backend:?}, workload {seed}");
            assert_eq!(scorer.route.round_trips, usize::from(backend == Backend::Gpu));
        }
    }
}

/// The pace of a device with a round trip of 0.2 ms, which takes `for_a_seed` seconds where the processor takes 2 µs.
fn pretended_pace(setting_up: f64, for_a_seed: f64) -> Pace {
    let time = |_, backend: Backend, seeds: usize| {
        let (table, batch) = usual_workload(seeds);
        let seeds = seeds as f64;
        Ok(Timing {
            setting_up,
            scoring: if backend == Backend::Gpu { 2e-4 + for_a_seed * seeds } else { 2e-6 * seeds },
            comparisons: batch.comparisons(&table),
        })
    };
    Pace::measure(Kernel::Neighbourhoods, time).unwrap()
}

#[test]
fn auto_sends_a_device_only_the_batches_for_which_it_is_quicker() {
    let (quick, slow, late) = (pretended_pace(0.0, 1e-7), pretended_pace(0.0, 3e-6), pretended_pace(6e-4, 1e-7));
    assert!((120..140).contains(&quick.least_batch().unwrap()) && slow.least_batch().is_none());
    // A batch of 400 saves half a millisecond, so the second pays for the late one's setting up.
    for (pace, trips) in [(quick, [0, 1, 1, 2]), (slow, [0; 4]), (late, [0, 0, 0, 1])] {
        let table = usual_workload(0).0;
        let [mut auto, mut processor] =
            [Backend::Auto, Backend::Cpu].map(|backend| Scorer::new(table.clone(), backend).unwrap());
        auto.route.offer = Some((Gpu::shared().unwrap(), pace));
        let made = [50, 400, 100, 400].map(|seeds| {
            let batch = usual_workload(seeds).1;
            assert_eq!(auto.score(&batch).unwrap(), processor.score(&batch).unwrap());
            auto.route.round_trips
        });
        assert_eq!(made, trips, "{pace:?}");
    }
}

#[test]
fn the_metric_is_symmetric_bounded_and_zero_only_on_itself() {
    for seed in 0..200 {
        let (table, batch) = workload(seed, 1, 2, 1..20);
        let [a, b] = [0, 1].map(|k| batch.neighbours_of(&batch.queries[k]));
        let between = |a, b| dissimilarity(&table.metric, a, b, u32::MAX);
        assert_eq!((between(a, a), between(a, b)), (0, between(b, a)));
        assert!((1..=table.metric.cap * COST_PER_UNIT).contains(&between(a, b)));
    }
}

#[test]
fn a_worked_example() {
    let metric = Metric { cap: 100, mismatch: 10_000, ..Default::default() };
    let at = |x, y, group, sector| Neighbour { x, y, group, sector };
    let (own, theirs) = ([at(0, 0, 0, 1)], [at(3, 4, 0, 1), at(0, 0, 1, 2)]);
    assert_eq!(dissimilarity(&metric, &own, &theirs, 3), (5 + 5 + 100) * 64 / 3);
    assert_eq!(dissimilarity(&metric, &own, &theirs, 1), 5 * 64, "ground not yet grown is left out");
}

#[test]
fn each_sector_holds_its_own_centre() {
    assert!((0..SECTORS).all(|k| sector(sector_centre(k)) as usize == k));
}

#[test]
fn a_lost_device_is_an_error() {
    let (table, batch) = workload(1, 8, 8, 1..5);
    let gpu = Gpu::open().unwrap();
    let mut resident = device::Resident::new(&gpu, &table).unwrap();
    gpu.device.destroy();
    assert!(matches!(resident.score(&table, &batch), Err(crate::Error::Device(_))));
}
