// Where each bolt touches the glass. Bolts push each other apart, rise with their own heat, and
// break off and start again. The kick makes a few of them strike, and starts a shockwave.

const BOLTS = 28;
const FLOATS_A_BOLT = 8;

function unit([x, y, z]) {
  const length = Math.hypot(x, y, z) || 1;
  return [x / length, y / length, z / length];
}

function newBolt() {
  const height = 1.8 * Math.random() - 1;
  const angle = 2 * Math.PI * Math.random();
  const reach = Math.sqrt(1 - height * height);
  return {
    tip: [reach * Math.cos(angle), height, reach * Math.sin(angle)],
    seed: 100 * Math.random(),
    age: 0,
    life: 1.5 + 3 * Math.random(),
    strike: 0,
  };
}

function drift(bolt, others, seconds) {
  let [x, y, z] = bolt.tip;
  for (const { tip } of others) {
    const dx = bolt.tip[0] - tip[0], dy = bolt.tip[1] - tip[1], dz = bolt.tip[2] - tip[2];
    const push = (0.05 * seconds) / (0.02 + (dx * dx + dy * dy + dz * dz) ** 1.5);
    x += dx * push;
    y += dy * push;
    z += dz * push;
  }
  bolt.tip = unit([x, y + 0.22 * seconds, z]);
  bolt.age += seconds;
}

export default class {
  onInit() {
    this.bolts = Array.from({ length: BOLTS }, () => ({ ...newBolt(), age: 0.2 + Math.random() }));
    this.data = new Float32Array(BOLTS * FLOATS_A_BOLT);
    this.waveAges = [9, 9, 9, 9];
    this.lastKick = 0;
  }

  onUpdate({ delta, controls, audio, writeBuffer }) {
    const count = Math.round(5 + (BOLTS - 5) * controls.density);
    const lit = this.bolts.slice(0, count);
    this.waveAges = this.waveAges.map((age) => Math.min(age + delta, 9));
    const isKick = audio.kick > this.lastKick + 0.2;
    this.lastKick = audio.kick;
    if (isKick) this.waveAges = [0, ...this.waveAges.slice(0, 3)];

    this.data.fill(0);
    lit.forEach((bolt, index) => {
      if (bolt.age > bolt.life) Object.assign(bolt, newBolt());
      drift(bolt, lit, delta * controls.speed);
      bolt.strike *= Math.exp(-delta / 0.18);
      if (isKick && Math.random() < 0.35) bolt.strike = audio.kick;
      const power = Math.max(0, Math.min(1, bolt.age / 0.08, (bolt.life - bolt.age) / 0.15));
      this.data.set([...bolt.tip, power, bolt.seed, bolt.strike], index * FLOATS_A_BOLT);
    });
    writeBuffer("bolts", this.data);
    return { wave_ages: this.waveAges };
  }
}
