//! Files that users have stored go on opening. A fixture is never edited: a new format version adds its own.

use crate::desk::{CUBE, Desk};

#[test]
fn a_version_1_scene_opens_whole() {
    let (desk, text) = (Desk::new(), include_str!("../fixtures/scene-v1.toml"));
    engrain::Scene::open(desk.put("old.toml", text).path("old.toml")).unwrap().save(desk.path("new.toml")).unwrap();
    fn holds(new: &toml::Value, old: &toml::Value) -> bool {
        match old {
            toml::Value::Table(table) => table.iter().all(|(key, old)| new.get(key).is_some_and(|new| holds(new, old))),
            toml::Value::Array(items) => {
                items.iter().enumerate().all(|(k, old)| new.get(k).is_some_and(|new| holds(new, old)))
            }
            _ => new == old,
        }
    }
    assert!(
        holds(&toml::from_str(&desk.text("new.toml")).unwrap(), &toml::from_str(text).unwrap()),
        "{}",
        desk.text("new.toml")
    );
}

#[test]
fn a_version_1_arrangement_opens_whole_and_its_sources_mean_the_same_marks() {
    let desk = Desk::new();
    desk.put("m.obj", CUBE).put("old.json", include_str!("../fixtures/arrangement-v1.json"));
    desk.put("s.svg", include_str!("../fixtures/three-dots.svg"));
    let elements = desk.grow("mesh m.obj -s s.svg --arrangement old.json --marks-only -o a.obj");
    let old = desk.elements("old.json");
    assert!(
        elements.len() == 2
            && elements.iter().zip(&old).all(|(new, old)| new.position.abs_diff_eq(old.position, 1e-6)
                && (new.weight, new.stretch) == (old.weight, old.stretch))
    );
    let objects: Vec<String> =
        desk.text("a.obj").lines().filter_map(|line| line.strip_prefix("o ")).map(str::to_owned).collect();
    assert_eq!(objects, ["fills_1_0000ff", "fills_1_123456", "strokes_1_00ff00"]);
}
