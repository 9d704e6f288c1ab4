version: 1
name: Flash limit
hints: { self_mixed: true, endless: false }
textures:
  calming: { size: [64, 36] }
  held: { persistent: true, format: rgba32float }
buffers:
  cells: { type: Cell, count: 2304 }
passes:
  - { compute: watch, over: cells }
  - { fragment: gather, to: calming }
  - { fragment: limit, to: held }
  - { copy: held }
