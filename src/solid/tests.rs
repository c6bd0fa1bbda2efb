use super::*;
use crate::Silent;
use crate::geom::stats;

fn settings(side: i32, flow: Flow) -> Synthesis {
    Synthesis {
        side,
        steering: Steering { flow, angle: 0.6, keys: Vec::new() },
        seamless: false,
        jitter: 0.5,
        corrections: 2,
        seed: 1,
        backend: Backend::Cpu,
    }
}

fn grow(exemplar: &Exemplar, synthesis: &Synthesis) -> Volume {
    exemplar.grow(synthesis, &Silent).unwrap().0
}

fn colour(volume: &Volume, cell: IVec3) -> Vec3 {
    crate::Colour(volume.at(cell)).unit().truncate()
}

/// The mean distance from a 3 x 3 x 3 block of `grown` to the most like it in `exemplar`, by brute force.
fn neighbourhood_error(exemplar: &Volume, grown: &Volume) -> f32 {
    let block = |volume: &Volume, index: usize| -> [Vec3; 27] {
        std::array::from_fn(|k| colour(volume, cell_of(volume.size, index) + cell_of(IVec3::splat(3), k)))
    };
    let blocks: Vec<[Vec3; 27]> = (0..exemplar.voxels.len()).map(|index| block(exemplar, index)).collect();
    let error = |own: [Vec3; 27]| {
        blocks
            .iter()
            .map(|theirs| theirs.iter().zip(own).map(|(a, b)| a.distance_squared(b)).sum())
            .fold(f32::MAX, f32::min)
    };
    let errors: Vec<f32> =
        (0..250).into_par_iter().map(|k| error(block(grown, Random::keyed(0, k).below(grown.voxels.len())))).collect();
    stats::mean(errors)
}

#[test]
fn the_result_is_like_its_exemplar_and_is_no_tiling() {
    let source = exemplars::generate("particles", 32).unwrap();
    let exemplar = Exemplar::analyse(&source, &Silent).unwrap();
    let (grown, uncorrected) = (
        grow(&exemplar, &settings(64, Flow::None)),
        grow(&exemplar, &Synthesis { corrections: 0, ..settings(64, Flow::None) }),
    );
    let histogram = |volume: &Volume| {
        let mut shares = [0.0; 64];
        volume.voxels.iter().for_each(|voxel| {
            shares[usize::from(voxel[0] / 64 * 16 + voxel[1] / 64 * 4 + voxel[2] / 64)] +=
                1.0 / volume.voxels.len() as f32
        });
        shares
    };
    let moved: f32 = histogram(&source).iter().zip(histogram(&grown)).map(|(a, b)| (a - b).abs() / 2.0).sum();
    assert!(moved < 0.05, "{moved} of the voxels changed colour");
    let errors = [&grown, &uncorrected].map(|volume| neighbourhood_error(&source, volume));
    assert!(errors[0] < errors[1] / 2.0, "{errors:?}");
    for shift in IVec3::AXES.map(|axis| axis * 32) {
        let repeats =
            |index: usize| f32::from(u8::from(grown.voxels[index] == grown.at(cell_of(grown.size, index) + shift)));
        assert!(stats::mean((0..grown.voxels.len()).map(repeats)) < 0.25);
    }
}

#[test]
fn similarity_sets_keep_their_members_apart() {
    let source = exemplars::generate("wood", 24).unwrap();
    for (index, others) in Exemplar::analyse(&source, &Silent).unwrap().levels[0].similar.iter().enumerate() {
        let (own, [second, third]) =
            (cell_of(source.size, index), others.map(|packed| coordinate::unpack(packed) / FRACTION));
        assert!(
            [(own, second), (own, third), (second, third)]
                .iter()
                .all(|&(a, b)| similar::separation(&source, a, b) >= similar::APART)
        );
    }
}

#[test]
fn layers_follow_the_circular_field() {
    let source = exemplars::generate("strata", 32).unwrap();
    let grown = grow(&Exemplar::analyse(&source, &Silent).unwrap(), &settings(64, Flow::Circular));
    // The structure tensor of a small window gives the direction across the layers.
    let error = |cell: IVec3| {
        let slope = |at: IVec3| {
            glam::Vec2::from_array(
                [IVec3::X, IVec3::Y].map(|axis| (colour(&grown, at + axis) - colour(&grown, at - axis)).element_sum()),
            )
        };
        let doubled: glam::Vec2 =
            (0..125).map(|k| slope(cell + cell_of(IVec3::splat(5), k) - 2)).map(|slope| slope.rotate(slope)).sum();
        let outward = cell.truncate().as_vec2() - 31.5;
        (outward.length() > 6.0).then(|| doubled.angle_to(outward.rotate(outward)).abs().to_degrees() / 2.0)
    };
    let mean = stats::mean(
        (0..400).filter_map(|k| error(cell_of(IVec3::splat(58), Random::keyed(0, k).below(58 * 58 * 58)) + 3)),
    );
    assert!(mean < 15.0, "{mean} degrees");
}

#[test]
fn the_device_and_any_number_of_threads_agree() {
    for (wraps, flow) in [(true, Flow::None), (false, Flow::Oval), (true, Flow::Slanted3d)] {
        let source = Volume { wraps, ..exemplars::generate("brick", 16).unwrap() };
        let (exemplar, synthesis) = (Exemplar::analyse(&source, &Silent).unwrap(), settings(20, flow));
        let alone = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .build()
            .unwrap()
            .install(|| grow(&Exemplar::analyse(&source, &Silent).unwrap(), &synthesis));
        assert!(
            alone == grow(&exemplar, &synthesis)
                && alone == grow(&exemplar, &Synthesis { backend: Backend::Gpu, ..synthesis }),
            "{flow:?}"
        );
    }
}
