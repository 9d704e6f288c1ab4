#include "colour.wgsl"
#include "noise.wgsl"
#include "sprites.wgsl"

const LIFE_SECONDS = 2.0;
const GRAVITY = vec2f(0.0, -1.6);

struct Spark {
    at: vec2f,
    velocity: vec2f,
    age: f32,
}

// Spark `i`, as it is `age` seconds after it left the nozzle.
fn launched(i: u32, age: f32) -> Spark {
    let dice = random3(i);
    let power = (1.2 + 0.9 * dice.y) * (1.0 + 0.3 * audio.kick * controls.punch);
    let velocity = power * heading(0.5 * PI + 0.9 * (dice.x - dice.z));
    return Spark(vec2f(0.0, -0.9) + age * (velocity + 0.5 * age * GRAVITY), velocity + age * GRAVITY, age);
}

fn first_spark(i: u32) -> Spark {
    return launched(i, LIFE_SECONDS * random(i));
}

// Runs once a frame for every spark. Scaling by `frame.delta` makes it the same at any frame rate.
fn fly(i: u32) {
    let seconds = frame.delta * controls.speed;
    var spark = sparks[i];
    spark.velocity += GRAVITY * seconds;
    spark.at += spark.velocity * seconds;
    spark.age += seconds;
    if spark.age > LIFE_SECONDS {
        spark = launched(i, spark.age - LIFE_SECONDS);
    }
    sparks[i] = spark;
}

// Runs for each of a spark's six corners.
fn place(vertex: u32, instance: u32) -> Sprite {
    let spark = sparks[vertex / 6u];
    let heat = (1.0 - spark.age / LIFE_SECONDS) * (0.6 + 0.4 * audio.bass_smooth);
    let light = palette_heat(palette_at(controls.palette), heat) * (1.0 + 2.0 * audio.kick * controls.punch);
    return spark_sprite(vertex, spark.at, spark.at - 0.03 * spark.velocity, 0.003, light * 3e5 / f32(sparks_count()));
}
