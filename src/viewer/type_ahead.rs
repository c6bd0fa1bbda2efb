//! Keeps what is typed just after a dialog is asked for until that dialog is up. When frames are slow, it would otherwise
//! be taken for shortcuts.

use std::collections::VecDeque;

use egui::{Event, Key};

/// A dialog is asked for in one frame, is measured in the next, and has the keyboard in the one after.
const FRAMES_TO_OPEN: u8 = 3;

#[derive(Default)]
pub struct TypeAhead {
    waiting: VecDeque<Event>,
    frames_left: u8,
}

fn is_typed(event: &Event) -> bool {
    matches!(event, Event::Key { .. } | Event::Text(_) | Event::Paste(_) | Event::Copy | Event::Cut)
}

fn may_open_a_dialog(event: &Event) -> bool {
    match event {
        Event::Key { key, pressed, modifiers, .. } => {
            *pressed && (modifiers.command || matches!(key, Key::Enter | Key::Escape))
        }
        Event::PointerButton { pressed, .. } => !pressed,
        _ => false,
    }
}

impl TypeAhead {
    /// The events for this frame, given those that have come since the last. Their order is kept.
    pub fn admit(&mut self, events: Vec<Event>) -> Vec<Event> {
        self.waiting.extend(events);
        self.frames_left = self.frames_left.saturating_sub(1);
        let mut admitted = Vec::new();
        while let Some(event) = self.waiting.pop_front_if(|event| self.frames_left == 0 || !is_typed(event)) {
            if may_open_a_dialog(&event) {
                self.frames_left = FRAMES_TO_OPEN;
            }
            admitted.push(event);
        }
        admitted
    }

    pub fn is_waiting(&self) -> bool {
        !self.waiting.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use egui::Modifiers;

    use super::*;

    #[test]
    fn a_name_typed_in_the_frame_of_its_shortcut_comes_once_the_dialog_is_up() {
        let open =
            Event::Key { key: Key::O, physical_key: None, pressed: true, repeat: false, modifiers: Modifiers::COMMAND };
        let (mut keyboard, name) = (TypeAhead::default(), Event::Text("shell".into()));
        assert_eq!(keyboard.admit(vec![open.clone(), name.clone()]), [open]);
        assert_eq!([(); 3].map(|()| keyboard.admit(Vec::new())), [vec![], vec![], vec![name]]);
        assert!(!keyboard.is_waiting());
    }
}
