use glam::Vec3;
use tempfile::TempDir;

use super::*;

/// A flow with a change that is not saved.
fn edited(folder: &TempDir) -> Flow {
    let mut flow = Flow::start(
        Scene::on_model("knot", "stipple"),
        (None, None),
        Home::within(Some(folder.path().join("home"))).unwrap(),
    );
    assert_eq!(flow.title(), "Untitled - engrain");
    flow.state.scene.seed = 7;
    flow.commit();
    flow
}

fn draw(flow: &mut Flow, x: f32) {
    let patch = Patch { strokes: vec![vec![Vec3::new(x, 9.0, 2.0), Vec3::new(x, 60.0, 2.0)]] };
    flow.state.scene.layers[0].sample = flow.home.keep_patch(&patch.svg()).unwrap();
}

fn save_as(flow: &mut Flow, path: PathBuf) {
    flow.act(Action::Choose(Errand::Save));
    flow.answer(Answer::File(path, false));
}

#[test]
fn quitting_asks_first_and_goes_on_only_once_the_scene_is_saved() {
    let folder = TempDir::new().unwrap();
    let mut flow = edited(&folder);
    for answers in [
        vec![Answer::Cancel],
        vec![Answer::Yes, Answer::Cancel],
        vec![Answer::Yes, Answer::File(folder.path().join("no/a"), false)],
    ] {
        flow.act(Action::Quit);
        answers.into_iter().for_each(|answer| flow.answer(answer));
        assert!(!flow.is_over && flow.question.is_none() && flow.title() == "Untitled* - engrain");
    }
    flow.act(Action::Quit);
    [Answer::Yes, Answer::File(folder.path().join("a"), false)].into_iter().for_each(|answer| flow.answer(answer));
    assert!(flow.is_over && Scene::open(folder.path().join("a.toml")).unwrap().seed == 7);
    assert_eq!(flow.home.recent(), [folder.path().join("a.toml")]);
}

#[test]
fn a_file_that_was_not_read_here_is_replaced_only_by_agreement() {
    let folder = TempDir::new().unwrap();
    let (mut flow, path) = (edited(&folder), folder.path().join("a.toml"));
    std::fs::write(&path, "another's").unwrap();
    save_as(&mut flow, path.clone());
    assert!(matches!(flow.question, Some(Question::Replace(..))) && std::fs::read(&path).unwrap() == b"another's");
    flow.answer(Answer::Yes);
    flow.act(Action::Save);
    assert!(flow.question.is_none() && flow.title() == "a.toml - engrain");
    std::fs::write(&path, "changed elsewhere").unwrap();
    flow.act(Action::Save);
    assert!(matches!(flow.question.take(), Some(Question::Replace(..))));

    std::fs::write(folder.path().join("b.mtl"), "").unwrap();
    flow.act(Action::Choose(Errand::Export));
    flow.answer(Answer::File(folder.path().join("b.obj"), true));
    assert!(matches!(&flow.question, Some(Question::Replace(_, _, lost)) if *lost == [folder.path().join("b.mtl")]));
    assert!(flow.to_export.is_none());
}

#[test]
fn another_model_is_another_document_with_no_up_or_paint_of_the_last() {
    let folder = TempDir::new().unwrap();
    let mut flow = edited(&folder);
    flow.state.scene.model.as_mut().unwrap().up = [0.0, 0.0, -1.0];
    flow.state.scene.paint.push(Default::default());
    flow.state.scene.paint[0].points.push([0.0; 3]);
    save_as(&mut flow, folder.path().join("a.toml"));
    flow.act(Action::Open(folder.path().join("missing.obj")));
    assert!(flow.title() == "a.toml - engrain" && matches!(flow.state.message, Some(Message::Error(_))));
    flow.act(Action::Open("vase".into()));
    assert!(flow.state.scene.paint.is_empty() && flow.state.scene.model.as_ref().unwrap().up == [0.0, 1.0, 0.0]);
    flow.act(Action::Save);
    assert!(matches!(flow.question, Some(Question::File(Errand::Save))));
}

#[test]
fn a_patch_is_saved_beside_its_scene_and_replaces_only_itself() {
    let folder = TempDir::new().unwrap();
    let (mut flow, beside) = (edited(&folder), |name: &str| folder.path().join(name));
    std::fs::write(beside("a-patch.svg"), "another's").unwrap();
    for x in [10.0, 20.0] {
        draw(&mut flow, x);
        save_as(&mut flow, beside("a.toml"));
        flow.act(Action::Open(beside("a.toml")));
        assert_eq!(Scene::open(beside("a.toml")).unwrap().layers[0].sample, beside("a-patch-2.svg"));
        assert_eq!(Patch::read(&beside("a-patch-2.svg")).unwrap().strokes[0][0].x, x);
    }
    assert!(std::fs::read(beside("a-patch.svg")).unwrap() == b"another's" && !flow.is_modified());
}

#[test]
fn the_work_of_a_window_that_died_is_offered_to_the_next_and_that_of_a_live_one_is_not() {
    let folder = TempDir::new().unwrap();
    let mut first = edited(&folder);
    draw(&mut first, 10.0);
    first.commit();
    assert!(edited(&folder).question.is_none());
    first.home.abandon();
    drop(first);
    let mut next = edited(&folder);
    next.answer(Answer::Yes);
    assert!(next.is_modified() && Patch::read(&next.state.scene.layers[0].sample).is_some());
    assert!(next.home.orphan().is_none());
}

#[test]
fn a_hand_goes_from_a_model_to_a_page_and_back_and_each_scene_is_sound() {
    let folder = TempDir::new().unwrap();
    let mut flow = edited(&folder);
    flow.state.scene.apply_style("woodcut").unwrap();
    let (layer, block) = (&mut flow.state.scene.layers[0], flow.state.scene.model.as_ref().unwrap().colour);
    (layer.tinted, layer.only, layer.count) = (true, vec!["ear".into()], Some(900));
    flow.act(Action::NewPage);
    assert!(matches!(flow.question, Some(Question::Unsaved)));
    flow.answer(Answer::No);
    let scene = &flow.state.scene;
    assert!(scene.check().is_ok() && scene.page.is_some() && scene.paper == block && scene.layers[0].count.is_none());

    let picture = folder.path().join("tone.png");
    image::GrayImage::new(40, 20).save(&picture).unwrap();
    flow.act(Action::Choose(Errand::ToneMap));
    flow.answer(Answer::File(picture, false));
    assert_eq!(flow.state.scene.page.as_ref().unwrap().size, Some([700.0, 350.0]));

    flow.act(Action::Open("vase".into()));
    flow.answer(Answer::No);
    let scene = &flow.state.scene;
    assert!(scene.check().is_ok() && scene.model.is_some() && scene.layers[0].sample == Path::new("gouge"));
}
