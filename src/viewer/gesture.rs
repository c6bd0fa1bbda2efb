//! A drag as every step of the pointer, however many came between two frames.

use egui::{Event, PointerButton, Pos2, Rect, Ui};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// With whether Shift is down.
    Press(Pos2, PointerButton, bool),
    Move(Pos2, Pos2),
    Release,
}

#[derive(Default)]
pub struct Gesture {
    held: Option<(PointerButton, Pos2)>,
    /// From 0 to 1, if the system tells how hard a pen is pressed.
    pub pressure: Option<f32>,
}

impl Gesture {
    /// Calls `take` with each step in this frame of a drag that starts in `rect`, and the pressure then.
    pub fn follow(&mut self, ui: &Ui, rect: Rect, mut take: impl FnMut(Step, Option<f32>)) {
        let is_covered = ui.memory(|memory| memory.top_modal_layer().is_some()) || egui::Popup::is_any_open(ui.ctx());
        let is_on_top = |at: Pos2| ui.ctx().layer_id_at(at).is_none_or(|layer| layer == ui.layer_id());
        let starts_at = |at: Pos2| !is_covered && rect.intersect(ui.clip_rect()).contains(at) && is_on_top(at);
        for event in ui.input(|input| input.events.clone()) {
            self.steps(&event, starts_at).into_iter().flatten().for_each(|step| take(step, self.pressure));
        }
    }

    fn steps(&mut self, event: &Event, starts_at: impl Fn(Pos2) -> bool) -> [Option<Step>; 2] {
        match (event, self.held) {
            (&Event::Touch { force, phase, .. }, _) => {
                self.pressure = force.filter(|_| matches!(phase, egui::TouchPhase::Start | egui::TouchPhase::Move));
                [None; 2]
            }
            (&Event::PointerButton { pos, button, pressed: true, modifiers }, None) if starts_at(pos) => {
                self.held = Some((button, pos));
                [Some(Step::Press(pos, button, modifiers.shift)), None]
            }
            (&Event::PointerMoved(to), Some((button, from))) => {
                self.held = Some((button, to));
                [Some(Step::Move(from, to)), None]
            }
            (&Event::PointerButton { pos, button, pressed: false, .. }, Some((held, from))) if button == held => {
                self.held = None;
                [Some(Step::Move(from, pos)), Some(Step::Release)]
            }
            (Event::WindowFocused(false), Some(_)) => {
                self.held = None;
                [Some(Step::Release), None]
            }
            _ => [None; 2],
        }
    }
}

#[cfg(test)]
mod tests {
    use egui::pos2;

    use super::*;

    #[test]
    fn a_whole_drag_within_one_frame_ends_where_the_pointer_did() {
        let button = |x: f32, pressed: bool| Event::PointerButton {
            pos: pos2(x, 0.0),
            button: PointerButton::Primary,
            pressed,
            modifiers: Default::default(),
        };
        let events = [
            button(1.0, true),
            Event::PointerMoved(pos2(5.0, 0.0)),
            button(9.0, false),
            Event::PointerMoved(pos2(30.0, 0.0)),
        ];
        let mut gesture = Gesture::default();
        let steps: Vec<Step> = events.iter().flat_map(|event| gesture.steps(event, |_| true)).flatten().collect();
        let way: f32 = steps.iter().map(|step| if let Step::Move(from, to) = step { to.x - from.x } else { 0.0 }).sum();
        assert_eq!((way, steps.last()), (8.0, Some(&Step::Release)));
    }
}
