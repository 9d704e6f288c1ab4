// The engine's side of a script, inside the sandbox. It evaluates to a function that gives the
// object that Rust calls.
(print) => {
  const HOOKS = ["onInit", "onUpdate", "onDestroy"];
  const MAX_PRINTS = 200;
  const MAX_REQUESTS = 4096;

  // Seeded, so that the same render gives the same pixels.
  let seed = 1;
  Math.random = () => {
    seed = (seed + 0x9e3779b9) | 0;
    let bits = Math.imul(seed ^ (seed >>> 16), 0x7feb352d);
    bits = Math.imul(bits ^ (bits >>> 15), 0x846ca68b);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  };

  let prints = 0;
  const log = (...values) => {
    const text = (value) => (value?.constructor === Object ? JSON.stringify(value) : String(value));
    if (prints++ < MAX_PRINTS) print(values.map(text).join(" ").slice(0, 1000));
  };
  globalThis.console = { log, info: log, warn: log, error: log, debug: log };

  let script, layout;
  let requests = [];
  const request = (kind, name, details) => {
    if (requests.length >= MAX_REQUESTS) throw new RangeError(`one call is past the limit of ${MAX_REQUESTS} requests`);
    requests.push({ kind, name: String(name), ...details });
  };
  const count = (what, number) => {
    if (!Number.isInteger(number) || number < 0) throw new RangeError(`${what} must be a whole number from 0, not ${number}`);
    return number;
  };

  const controls = {};
  const texts = new Map();
  const frame = {
    controls,
    uniforms: controls,
    audio: {},
    setUniform(name, value) {
      const list = Array.isArray(value) || ArrayBuffer.isView(value);
      request("uniform", name, { numbers: list ? Array.from(value.slice(0, 16384), Number) : [Number(value)] });
    },
    writeBuffer(name, data, offset = 0) {
      if (Array.isArray(data)) data = new Float32Array(data);
      if (data instanceof ArrayBuffer) data = new Uint8Array(data);
      if (!ArrayBuffer.isView(data)) throw new TypeError("writeBuffer takes a typed array or a list of numbers");
      const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength).slice();
      request("write", name, { bytes, offset: count("the offset", offset) });
    },
    repeatPass: (name, runs) => request("runs", name, { runs: count("the count", runs) }),
    skipPass: (name) => request("runs", name, { runs: 0 }),
  };

  function unpack(numbers) {
    let at = 0;
    const take = (length) => numbers.subarray(at, (at += length));
    for (const name of ["time", "delta", "frame", "width", "height", "quality"]) frame[name] = numbers[at++];
    for (const name of layout.signals) frame.audio[name] = numbers[at++];
    frame.audio.spectrum = take(layout.bins);
    frame.audio.waveform = take(layout.samples);
    for (const { id, lanes, isSwitch, isText } of layout.controls) {
      controls[id] = isText ? texts.get(id) : isSwitch ? numbers[at] > 0 : lanes > 1 ? [...numbers.subarray(at, at + lanes)] : numbers[at];
      at += 4;
    }
    for (const [alias, id] of layout.aliases) controls[alias] = controls[id];
  }

  function collect(returned) {
    if (typeof returned === "object" && returned !== null) {
      for (const name of Object.keys(returned)) frame.setUniform(name, returned[name]);
    }
    const made = requests;
    requests = [];
    return made;
  }

  return {
    adopt(exports) {
      const main = exports.default ?? { ...exports };
      script = typeof main === "function" ? new main() : main;
      if (typeof script !== "object") throw new TypeError("the default export must be a class or an object");
      script.state ??= {};
      script.uniforms = controls;
      script.context = frame;
    },
    describe() {
      const { state, uniforms, context, ...data } = script;
      if (script.asyncInit) data.asyncInit = true;
      return JSON.stringify([data, HOOKS.some((hook) => script[hook])]);
    },
    lay(given) {
      layout = given;
    },
    setText(id, words) {
      texts.set(id, words);
    },
    call(hook, numbers) {
      unpack(numbers);
      const returned = script[hook]?.(frame);
      return returned instanceof Promise ? returned.then(collect) : collect(returned);
    },
    destroy() {
      script.onDestroy?.();
    },
  };
};
