//! Dropped files and pasted text.

use super::*;

#[derive(Debug)]
struct File(&'static str);

impl egui::DroppedFile for File {
    fn path(&self) -> &std::path::Path {
        self.0.as_ref()
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        Err("the window must not read files".into())
    }
}

#[test]
fn pasted_text_goes_to_the_deck_under_the_pointer_or_off_air() {
    let mut performer = Performer::new();
    let paste = |deck: Deck| Edit::Paste { channel: Some(deck.into()), text: "void".into() }.into();
    performer.event(Event::Paste("void".into()));
    performer.event(Event::PointerMoved(pos2(100.0, 150.0))).event(Event::Paste("void".into()));
    performer.click("Search scenes").event(Event::Paste("void".into()));
    assert_eq!(performer.window().asked, [paste(Deck::B), paste(Deck::A)]);
}

#[test]
fn files_and_pasted_text_make_layers_on_the_output_and_replace_on_a_row() {
    let mut performer = Performer::with_layers(&["moss", "frost"]);
    for (name, channel) in [
        ("Output", None),
        ("+ Layer", None),
        ("Select Layer 2", Some(layer(2).into())),
        ("Preview of A", Some(Deck::A.into())),
        ("Presets", Some(Deck::B.into())),
    ] {
        performer.hover(performer.point(name, 0.5, 0.5));
        for file in ["one.png", "two.mov"] {
            performer.0.input_mut().dropped_files.push(Arc::new(File(file)));
            performer.0.step();
        }
        performer.settle().event(Event::Paste("void".into()));
        let dropped = Action::Dropped { channel, paths: vec!["one.png".into(), "two.mov".into()] };
        let pasted = Edit::Paste { channel, text: "void".into() }.into();
        assert_eq!(std::mem::take(&mut performer.window().asked), [dropped, pasted], "{name}");
    }
}
