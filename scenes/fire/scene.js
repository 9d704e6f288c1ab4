// Each jet burns as high as its part of the spectrum, with the bass in the middle. The kick throws
// fireballs, and treble throws sparks. Units are screen heights, up from the middle of the floor.
const ctx = canvas.getContext("2d");
const TAU = 2 * Math.PI;
const MOST_JETS = 31;
const mix = (a, b, share) => a + (b - a) * share;
const between = (low, high) => mix(low, high, Math.random());

// One soft blob, stretched by the transform into every flame and fireball.
const blob = ctx.createRadialGradient(0, 0, 0, 0, 0, 1);
for (const radius of [0, 0.25, 0.5, 0.75, 1]) blob.addColorStop(radius, `rgb(255 0 0 / ${(1 - radius * radius) ** 2})`);

const heights = new Float32Array(MOST_JETS);
let fireballs = [];
let sparks = [];
let clock = 0;
let sparksOwed = 0;
let lastKick = 0;

function puff(x, y, across, up, heat) {
  ctx.save();
  ctx.transform(across, 0, 0, up, x, y);
  ctx.globalAlpha = Math.min(Math.max(heat, 0), 1);
  ctx.beginPath();
  ctx.arc(0, 0, 1, 0, TAU);
  ctx.fill();
  ctx.restore();
}

function burn({ audio, controls, delta }, span, kick) {
  const jets = 1 + 2 * Math.round(mix(3, (MOST_JETS - 1) / 2, controls.density));
  for (let jet = 0; jet < jets; jet++) {
    const place = (2 * jet) / (jets - 1) - 1;
    const far = Math.abs(place);
    const band = far < 0.3 ? audio.bass_smooth : far < 0.7 ? audio.mid_smooth : audio.treble_smooth;
    const heard = 0.45 * band + 0.55 * audio.spectrum[Math.floor(10 + 105 * far)] ** 1.5;
    const flicker = Math.sin(clock * 2.3 + jet * 2.4) * Math.sin(clock * 1.1 + jet * 5.1);
    const wanted = 0.4 + 0.14 * flicker + 0.5 * heard + 0.35 * kick * (1 - 0.6 * far);
    heights[jet] = heights[jet] ? mix(heights[jet], wanted, 1 - Math.exp(-delta * (wanted > heights[jet] ? 40 : 7))) : wanted;
    puff(span * place, 0.1 * heights[jet], 0.03 + (1.35 * span) / jets, heights[jet], mix(0.8, 0.5, controls.density) + 0.1 * kick);
  }
}

function throwFireballs(step, span, kick) {
  if (kick > lastKick + 0.25) {
    for (const side of [-1, 1]) fireballs.push({ x: side * span * between(0.1, 0.7), age: 0, force: kick });
  }
  lastKick = kick;
  fireballs = fireballs.filter((ball) => (ball.age += step) < 0.8).slice(-12);
  for (const { x, age, force } of fireballs) {
    const radius = (0.12 + 0.22 * Math.sqrt(age)) * Math.sqrt(force);
    puff(x, 0.3 + 1.05 * age, radius, 1.25 * radius, 0.85 * (1 - (age / 0.8) ** 2));
  }
}

function throwSparks({ audio, controls, delta }, step, span, kick) {
  sparksOwed += delta * controls.sparks * (70 + 500 * audio.treble_smooth + 500 * kick);
  for (; sparksOwed >= 1; sparksOwed--) {
    const [x, y, life] = [between(-span, span), between(0.05, 0.4), between(0.6, 1.8)];
    sparks.push({ x, y, across: between(-0.2, 0.2), up: between(0.3, 0.8 + 0.6 * kick), life, size: between(0.3, 1) ** 2 });
  }
  sparks = sparks.filter((spark) => (spark.life -= step) > 0 && spark.y < 1.4).slice(-500);
  ctx.strokeStyle = "lime";
  for (const spark of sparks) {
    spark.across += step * (2.5 * Math.sin(7 * spark.y + 3 * spark.x - 2 * clock + 9 * spark.size) - 1.5 * spark.across);
    spark.x += step * spark.across;
    spark.y += step * spark.up;
    ctx.globalAlpha = Math.min(spark.life, 1);
    ctx.lineWidth = 0.0007 + 0.0022 * spark.size;
    ctx.beginPath();
    ctx.moveTo(spark.x, spark.y);
    ctx.lineTo(spark.x - 0.03 * spark.across, spark.y - 0.03 * spark.up);
    ctx.stroke();
  }
}

export function onUpdate(frame) {
  const { audio, controls, delta, width, height } = frame;
  const step = delta * (0.3 + 0.7 * controls.speed);
  const kick = Math.min(audio.kick * controls.punch, 1.5);
  const scale = height * mix(0.75, 1.35, controls.zoom);
  const span = width / 2 / scale;
  clock += step;

  ctx.reset();
  ctx.setTransform(scale, 0, 0, -scale, width / 2, height);
  ctx.globalCompositeOperation = "screen";
  ctx.fillStyle = blob;
  burn(frame, span, kick);
  throwFireballs(step, span, kick);
  throwSparks(frame, step, span, kick);
}
