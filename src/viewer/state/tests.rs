use super::*;

fn started() -> State {
    let mut scene = Scene::on_model("knot", "stipple");
    lamp::pin(&mut scene);
    let mut state = State::new(scene);
    let first = state.next_growth().unwrap();
    state.grew(first);
    state
}

#[test]
fn only_what_changes_the_pattern_regrows_it() {
    let mut state = started();
    state.orbit([30.0, 200.0]);
    state.scene.model.as_mut().unwrap().shaded = true;
    assert_eq!((state.next_growth(), state.scene.camera.elevation), (None, 90.0));
    state.scene.layers[0].density = 2.0;
    assert!(state.next_growth().is_some() && state.next_growth().is_none());
}

#[test]
fn a_drawing_made_for_the_camera_is_asked_for_only_at_rest() {
    let mut state = started();
    assert_eq!(state.still(), None);
    state.scene.plot = Some(Default::default());
    state.orbit([30.0, 0.0]);
    assert_eq!((state.next_growth(), state.still()), (None, Some(state.scene.clone())));
    state.holding = true;
    assert_eq!(state.still(), None);
}

#[test]
fn a_dragged_light_regrows_when_it_is_let_go() {
    let mut state = started();
    state.holding = true;
    let pixel = glam::Vec2::new(1100.0, 500.0);
    lamp::aim(&mut state.scene, pixel);
    assert!(state.next_growth().is_none() && lamp::pixel(&state.scene).distance(pixel) < 0.1);
    state.holding = false;
    assert!(state.next_growth().is_some());
}

#[test]
fn edits_are_undone_and_redone_without_moving_the_camera() {
    let mut state = started();
    state.scene.seed = 5;
    state.commit();
    state.orbit([10.0, 0.0]);
    state.commit();
    let edited = state.scene.clone();
    state.travel(-1);
    assert!(state.scene.seed == 1 && state.scene.camera == edited.camera && !state.can_travel(-1));
    state.travel(1);
    assert_eq!(state.scene, edited);
}

#[test]
fn a_bad_file_shows_its_error_and_the_good_scene_stays() {
    let mut state = started();
    state.scene.layers[0].sample = "broken.svg".into();
    state.commit();
    assert!(state.next_growth().is_some());
    state.failed("broken.svg: is empty".into());
    assert_eq!((state.scene.inputs(), state.next_growth()), (vec!["knot".into(), "stipple".into()], None));
    assert!(state.message == Some(Message::Error("broken.svg: is empty".into())) && !state.can_travel(-1));
}

#[test]
fn a_sample_that_changes_on_disk_regrows() {
    let (mut state, folder) = (started(), tempfile::tempdir().unwrap());
    let sample = folder.path().join("sample.svg");
    std::fs::write(&sample, "one").unwrap();
    state.scene.layers[0].sample = sample.clone();
    assert!(state.next_growth().is_some_and(|scene| scene.layers[0].sample == sample) && state.next_growth().is_none());
    std::fs::write(&sample, "another").unwrap();
    assert!(state.next_growth().is_some());
}

#[test]
fn a_page_regrows_for_its_pen_and_not_for_the_size_of_its_picture() {
    let mut state = started();
    state.tool = Tool::Light;
    state.begin(Scene::on_page([200.0; 2], "stipple"));
    assert!(state.next_growth().is_some() && state.tool == Tool::Orbit);
    state.scene.page.as_mut().unwrap().zoom = 4.0;
    assert_eq!(state.next_growth(), None);
    state.scene.plot = Some(Default::default());
    assert!(state.next_growth().is_some_and(|scene| scene.plot.is_some()) && state.still().is_none());
}
