//! The racks.

use super::*;

fn master(performer: &Performer) -> Vec<&str> {
    performer.show().rack(Rack::Master).filter_map(Slot::effect_id).collect()
}

#[test]
fn effects_are_added_played_moved_and_removed() {
    let mut performer = Performer::new();
    performer.click("Add an effect to A").click("melt");
    assert_eq!(performer.show().number("/deck/a/fx/melt/amount"), 1.0);
    performer.click("Controls of melt").click("A Radius");
    assert!((performer.show().number("/deck/a/fx/melt/radius") - 0.5).abs() < 0.01);
    performer.click("Remove effect");
    assert_eq!(performer.show().rack(Rack::Channel(Deck::A.into())).count(), 0);

    performer.window().test.set("/fx/blur/amount", 1);
    performer.window().test.set("/fx/grain/amount", 1);
    performer.click("Master").click("Grain").click("Run earlier");
    assert!((performer.show().number("/fx/grain/amount") - 0.5).abs() < 0.01);
    assert_eq!(master(&performer), ["grain", "blur"]);
    assert!(performer.rect("Grain").top() < performer.rect("Blur").top());
}

#[test]
fn a_standard_effect_is_hidden_at_rest_and_keeps_its_one_slot() {
    let mut performer = Performer::new();
    assert!(!performer.click("Master").sees("Grain") && !performer.sees("Bloom"));
    for (id, name) in [("grain", "Grain"), ("bloom", "Bloom")] {
        let amount = format!("/fx/{id}/amount");
        assert!(performer.click("Add an effect to the master").click(id).sees(name));
        assert_eq!(performer.show().number(&*amount), 1.0);
        assert_eq!(master(&performer), ["blur", "grain"]);
        assert!(!performer.click("Radius").click("Remove effect").sees(name));
        assert_eq!(performer.show().number(&*amount), 0.0);
        assert_eq!(master(&performer), ["blur", "grain"]);
    }
}

#[test]
fn an_effect_at_zero_stays_under_the_pointer() {
    let mut performer = Performer::new();
    performer.window().test.set("/fx/grain/amount", 1);
    performer.click("Master").settle().settle();
    let grain = performer.rect("Grain");
    performer.drag(grain.center(), grain.left_center() - vec2(60.0, 0.0));
    assert_eq!(
        (performer.show().number("/fx/grain/amount"), performer.rect("Grain")),
        (0.0, grain)
    );

    // A controller wakes one that runs earlier, and puts it to rest again.
    performer.hover(grain.center()).window().test.set("/fx/blur/amount", 1);
    assert_eq!(performer.settle().rect("Grain"), grain);
    performer.window().test.set("/fx/blur/amount", 0);
    assert!(performer.settle().sees("Blur"));
    assert!(!performer.hover(pos2(100.0, 100.0)).sees("Blur"));
}
