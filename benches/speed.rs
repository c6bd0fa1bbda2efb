//! Benchmarks of the matching kernels and of each stage of a job.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use engrain::internals::{Lanes, Scorer, scalar_best, workload};
use engrain::{Backend, Layer, Scene, Silent, Solid, Studio};

/// 1,024 seeds against 64 candidates, with 16 neighbours each. The first two run on one thread.
fn kernels(criterion: &mut Criterion) {
    let (table, batch) = workload(1, 64, 1024, 16..17);
    let (lanes, mut group) = (Lanes::of(&table), criterion.benchmark_group("kernel"));
    let seeds = || batch.queries.iter().map(|query| (query, batch.neighbours_of(query)));
    group.bench_function("scalar", |bench| {
        bench.iter(|| seeds().map(|(query, own)| scalar_best(&table, query, own)).collect::<Vec<_>>())
    });
    group.bench_function("simd", |bench| {
        bench.iter(|| seeds().map(|(query, own)| lanes.best(&table, query, own)).collect::<Vec<_>>())
    });
    for (name, backend) in [("simd-all-threads", Backend::Cpu), ("wgpu", Backend::Gpu)] {
        let mut scorer = Scorer::new(table.clone(), backend).expect("an adapter");
        group.bench_function(name, |bench| bench.iter(|| scorer.score(black_box(&batch)).expect("a working device")));
    }
}

fn stages(criterion: &mut Criterion) {
    let (folder, mut group) = (tempfile::tempdir().expect("a temporary folder"), criterion.benchmark_group("stage"));
    for (name, file) in [("load", "cat"), ("analyse", "pebbles")] {
        group.bench_function(name, |bench| {
            bench.iter(|| engrain::inspect(&Layer::of(file), None, &Silent).expect("a built-in"))
        });
    }
    let mut studio = Studio::new();
    for sample in ["stipple", "hatch"] {
        let mut scene = Scene::on_model("cat", sample);
        (scene.layers[0].count, scene.light.lamps) = (Some(20_000), Some(Vec::new()));
        group.bench_function(format!("grow-{sample}"), |bench| {
            bench.iter(|| studio.grow(&scene, &Silent).expect("a built-in"))
        });
        let artwork = studio.grow(&scene, &Silent).expect("a built-in");
        for format in ["obj", "svg", "png"] {
            scene.outputs = vec![folder.path().join("out").with_extension(format)];
            group.bench_function(format!("write-{sample}-{format}"), |bench| {
                bench.iter(|| artwork.write(&scene, &Silent).expect("a writable folder"))
            });
        }
    }
    group.bench_function("solid-64", |bench| bench.iter(|| Solid::of("wood", 64).run(&Silent).expect("a built-in")));
}

/// What the viewer does between a changed setting and new ink: regrow 20,000 elements, drape, upload and draw.
fn viewer(criterion: &mut Criterion) {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default())).expect("an adapter");
    let renderer = engrain::interactive::Renderer::on(&adapter).expect("a device");
    let (mut scene, mut studio) = (Scene::on_model("cat", "stipple"), Studio::new());
    (scene.layers[0].count, scene.light.lamps, scene.camera.size) = (Some(20_000), Some(Vec::new()), [970, 860]);
    let target = renderer.target(scene.camera.size);
    criterion.bench_function("viewer/setting-to-ink", |bench| {
        bench.iter(|| {
            scene.seed += 1;
            let uploaded =
                renderer.upload(studio.grow(&scene, &Silent).expect("a built-in"), &scene).expect("a working device");
            renderer.draw(&uploaded, &scene, Default::default(), &target);
            renderer.device().0.poll(wgpu::PollType::wait_indefinitely()).expect("a working device");
        });
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = kernels, stages, viewer
}
criterion_main!(benches);
