// What `import { Effect } from "lumadeck"` gives.

export class Effect {
  state = {};

  constructor(definition = {}) {
    Object.assign(this, definition);
  }
}

// Noisemaker's effects list its palettes from here. They are its own, so Lumadeck has none.
export const stdEnums = { palette: {} };
