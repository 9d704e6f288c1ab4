version: 1
name: Late
steps: [{ preset: opener }]
