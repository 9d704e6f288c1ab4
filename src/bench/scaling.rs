//! Start-up and search with a large library and many bindings, against a tenth of each.

use std::path::Path;
use std::time::Duration;

use super::harness::{milliseconds, race};
use super::{Row, broke};
use crate::control;
use crate::files::Home;
use crate::library::Library;
use crate::report::{Notices, Report};
use crate::show::{Role, SharedShow, Show};
use crate::ui::Listing;

const ITEMS: usize = 10_000;
const BINDINGS: usize = 1000;

pub fn run(length: Duration) -> Result<Vec<Row>, Report> {
    let [large, small] = [1, 10].map(|share| fill_home(ITEMS / share, BINDINGS / share));
    let (large, small) = (large?, small?);
    let mut listings = [Listing::default(), Listing::default()];
    let mut starts = [f64::MAX; 2];
    for _ in 0..3 {
        for (index, home) in [&large, &small].into_iter().enumerate() {
            let mut started = None;
            starts[index] = starts[index].min(milliseconds(|| started = Some(start(home.path()))));
            listings[index] = started.map(|(listing, _)| listing).unwrap_or_default();
        }
    }
    let search = |listing: &Listing| _ = std::hint::black_box(listing.search("tunnel 7").count());
    let searches = race(length, [&mut || search(&listings[0]), &mut || search(&listings[1])]);
    Ok(vec![
        Row::new("start_up", starts[0], "ms"),
        Row::new("start_up_to_a_tenth", starts[0] / starts[1], "x").at_most(10.0),
        Row::new("search", searches[0], "ms"),
        Row::new("search_to_a_tenth", searches[0] / searches[1], "x").at_most(10.0),
    ])
}

/// All of `live`'s start that grows with the user's files.
fn start(folder: &Path) -> (Listing, control::Controllers) {
    let library = Library::scan(Home::under(folder), &[], drop);
    let settings = control::Settings {
        mappings: vec![folder.join("bindings.yaml").to_string_lossy().into_owned()],
        osc: vec![([127, 0, 0, 1], 0).into()],
        home: Some(library.home.clone()),
        without_midi: true,
        ..Default::default()
    };
    let show = SharedShow::new(Show::new(library.catalog()));
    let scenes = library.of_role(Role::Scene).map(|item| (item.id.clone(), item.identity.clone()));
    (Listing::new(scenes), control::start(settings, show, Notices::default()))
}

/// Half of the items are MilkDrop presets, and half Shadertoy shaders.
fn fill_home(items: usize, bindings: usize) -> Result<tempfile::TempDir, Report> {
    let home = tempfile::tempdir().map_err(broke)?;
    let scenes = home.path().join("scenes");
    std::fs::create_dir(&scenes).map_err(broke)?;
    let shader = super::harness::shader("march")?;
    for item in 0..items {
        let (extension, text) = [("milk", "[preset00]\n"), ("glsl", &shader)][item % 2];
        std::fs::write(scenes.join(format!("tunnel {item}.{extension}")), text).map_err(broke)?;
    }
    let binding = |number| format!("  - {{ osc: /fader/{number}, to: /mix/crossfade }}\n");
    let mapping =
        format!("version: 1\nbindings:\n{}", (0..bindings).map(binding).collect::<String>());
    std::fs::write(home.path().join("bindings.yaml"), mapping).map_err(broke)?;
    Ok(home)
}
