version: 1
name: Opener # for the doors
decks: { a: { scene: swatch, controls: { tint: "#00ff00" } }, b: { scene: night } }
