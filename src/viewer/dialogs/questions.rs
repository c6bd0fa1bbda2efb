//! Puts the question that is waiting.

use egui::{Key, Modifiers, Ui};

use super::chooser::Chooser;
use crate::viewer::document::file_name;
use crate::viewer::flow::{Answer, Flow, Question};

/// A button's words, its key and its answer.
type Choice = (&'static str, Key, Answer);

const CANCEL: Choice = ("Cancel", Key::Escape, Answer::Cancel);

pub fn show(ui: &Ui, flow: &mut Flow, chooser: &mut Option<Chooser>) {
    let answer = match &flow.question {
        None => None,
        Some(Question::File(errand)) => {
            chooser.get_or_insert_with(|| Chooser::open(ui.ctx(), *errand, &flow.suggestion(*errand))).show(ui)
        }
        Some(Question::Unsaved) => {
            let text = format!("Save the changes to {}?", flow.document.name());
            ask(ui, &text, [("Save", Key::Enter, Answer::Yes), ("Don't Save", Key::D, Answer::No), CANCEL])
        }
        Some(Question::Replace(_, _, lost)) => {
            let text = match &lost[..] {
                [one] => format!("{} is already there. Replace it?", file_name(one)),
                several => format!(
                    "{} and {} more are already there. Replace them?",
                    file_name(&several[0]),
                    several.len() - 1
                ),
            };
            // Enter has just chosen the name, and a second press must not also agree to lose a file.
            ask(ui, &text, [("Replace", Key::R, Answer::Yes), ("Another Name", Key::N, Answer::No), CANCEL])
        }
        Some(Question::Recover(orphan)) => {
            let name = orphan.origin.as_deref().map_or("an untitled scene".into(), file_name);
            let text = format!("engrain closed with unsaved changes to {name}. Recover them?");
            ask(
                ui,
                &text,
                [
                    ("Recover", Key::Enter, Answer::Yes),
                    ("Discard", Key::D, Answer::No),
                    ("Later", Key::Escape, Answer::Cancel),
                ],
            )
        }
    };
    chooser.take_if(|_| answer.is_some() || !matches!(flow.question, Some(Question::File(_))));
    if let Some(answer) = answer {
        flow.answer(answer);
        ui.ctx().request_repaint();
    }
}

fn ask(ui: &Ui, text: &str, choices: [Choice; 3]) -> Option<Answer> {
    let modal = egui::Modal::new(egui::Id::unique("question")).show(ui.ctx(), |ui| {
        ui.set_width(380.0);
        ui.label(egui::RichText::new(text).size(15.0));
        ui.add_space(12.0);
        let button = |ui: &mut Ui, (name, key, answer): Choice| {
            let is_clicked = ui.add(egui::Button::new(name).shortcut_text(key.name())).clicked();
            (is_clicked || ui.input_mut(|input| input.consume_key(Modifiers::NONE, key))).then_some(answer)
        };
        ui.horizontal(|ui| choices.map(|choice| button(ui, choice))).inner.into_iter().flatten().next()
    });
    modal.inner
}
