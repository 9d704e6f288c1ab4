//! Content that hangs, crashes or never compiles, in a real show on the rig.

use crate::rig::*;
use crate::support::*;

const RED: [u8; 3] = [255, 0, 0];
const GREEN: [u8; 3] = [0, 255, 0];

fn stage() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.scene("home/scenes/red", "", "return vec3f(1, 0, 0);");
    sandbox.scene("home/scenes/green", "", "return vec3f(0, 1, 0);");
    sandbox
}

fn cue_and_save(show: &Show, scene: &str) {
    show.send("/deck/b/scene", [scene.into()]);
    // Far longer than a save takes.
    let frames = show.wait_until("/stats/frames", |_| true);
    show.wait_until("/stats/loading", |loads| loads == 0.0);
    std::thread::sleep(std::time::Duration::from_secs(2));
    show.wait_until("/stats/frames", |now| now > frames);
}

#[test]
fn a_cued_scene_that_hangs_the_gpu_is_named_and_kept_out_until_it_is_released() {
    on_rig(|| {
        let sandbox = stage();
        // It is light until it is turned up, so no measurement sees it coming.
        let yaml = "controls: { steps: { max: 60000, default: 0 } }
textures: { a: { size: [512, 512] } }
passes: [{ fragment: scene, to: a, iterations: 1 + steps / 240 }, { copy: a }]";
        let body = "var x = uv.x;
            for (var i = 0.0; i < controls.steps; i += 1.0) { x = sin(x * 1.7 + uv.y); }
            return vec3f(0, 1, x * 1e-6);";
        sandbox.scene("home/scenes/monster", yaml, body);
        let show = Show::start(&sandbox, "--a red --audio none");
        cue_and_save(&show, "monster");
        show.send("/deck/b/control/steps", [1.0f32.into()]);
        show.wait_for_log("`monster` was being drawn when the GPU hung");
        show.wait_for_log("ERR_CRASHED");
        show.wait_until("/stats/frames", |frames| frames > 20.0);
        wait_for_projector(RED);
        drop(show);

        sandbox.scene("home/scenes/monster", "", "return vec3f(0, 1, 0);");
        let show = Show::start(&sandbox, "--audio none");
        show.wait_for_log("ERR_SET_ASIDE");
        show.send("/quarantine/release", []);
        show.send("/mix/crossfade", [1.0f32.into()]);
        wait_for_projector(GREEN);
    });
}

#[test]
fn a_scene_that_is_on_air_at_two_crashes_gives_way_to_another() {
    on_rig(|| {
        let sandbox = stage();
        let show = Show::start(&sandbox, "--a red --audio none");
        for crashes in 1..=2 {
            wait_for_projector(RED);
            cue_and_save(&show, "plasma");
            tool(&format!("kill -KILL {}", show.inner_process()));
            wait_for("the restart", || {
                (show.log().matches("starting it again").count() == crashes).then_some(())
            });
            show.wait_until("/stats/has_picture", |has| has == 1.0);
        }
        show.wait_for_log("`red` was playing twice when the show crashed");
        assert_ne!(show.get("/deck/a/scene"), Some("red".into()));
    });
}

#[test]
fn shaders_that_take_minutes_to_compile_hold_up_neither_the_next_nor_the_end() {
    on_rig(|| {
        let sandbox = stage();
        for name in 1..=3 {
            let call = |n| {
                format!(
                    "fn g{n}(p: vec2f) -> f32 {{ return g{0}(p * 1.{name}) + g{0}(p.yx + 1.0); }}",
                    n - 1
                )
            };
            let functions: String = (1..=16).map(call).collect();
            let body = format!(
                "return vec3f(g16(uv)); }} {functions} fn g0(p: vec2f) -> f32 {{ return sin(p.x * cos(p.y));"
            );
            sandbox.scene(&format!("home/scenes/slow-{name}"), "", &body);
        }
        let mut show = Show::start(&sandbox, "--a red --audio none");
        wait_for_projector(RED);
        let trials = |name: u32| {
            tool(&format!("pgrep -f trial.*{}.*slow-{name}", sandbox.path("").display()))
        };
        let browse_to = |show: &Show, name: u32| {
            show.send("/deck/a/scene", [format!("slow-{name}").into()]);
            wait_for("its trial", || (!trials(name).is_empty()).then_some(()));
        };
        (1..=2).for_each(|name| browse_to(&show, name));
        show.send("/deck/a/scene", ["green".into()]);
        wait_for_projector(GREEN);
        wait_for("the trials to be stopped", || (trials(1) + &trials(2)).is_empty().then_some(()));
        assert!(!show.log().contains("ERR_"), "{}", show.log());

        browse_to(&show, 3);
        let inner = show.inner_process();
        tool(&format!("kill -TERM {}", show.process.0.id()));
        show.process.0.wait().unwrap();
        let has_ended =
            || std::fs::read(format!("/proc/{inner}/cmdline")).unwrap_or_default().is_empty();
        wait_for("the end", || (has_ended() && trials(3).is_empty()).then_some(()));
        assert!(!show.log().contains("ERR_LOAD_TIME"), "{}", show.log());
    });
}

/// With freed memory overwritten, a driver's use of it is a crash.
#[test]
fn scenes_come_and_go_with_freed_memory_poisoned() {
    on_rig(|| {
        let sandbox = stage();
        let poison =
            [("MALLOC_PERTURB_", "165"), ("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0")];
        let show = Show::start_with(&sandbox, "--preset default --audio demo", &poison);
        for _ in 0..100 {
            show.send("/preset/next", []);
            std::thread::sleep(std::time::Duration::from_millis(400));
        }
        show.wait_until("/stats/loading", |loads| loads == 0.0);
        assert!(!show.log().contains("crashed"), "{}", show.log());
    });
}
