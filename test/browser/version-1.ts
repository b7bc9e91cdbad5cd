// A link as the first release wrote it. People keep links, so neither of these may ever change.

export const LINK =
  "#v1=eJxtkE1uwjAQha8yeitIDXXSgtDsYcMRSpFSGFq3iU1tA6FRDsVFOFPlVP1ZdDMjPX3z3tO0qN1WKjBsWQvTzoQX8eeVDbGMEphaapjuNXUruy99WUsU38ueSY9nipZMudaKrhemImEbZ6N3VQ_N06iNZdKK6rJhyqlTtPhPTrfyfiijcfY72GdNNshpRM3tckgjGszphhbDrElwNKlxS2K3TEVf0T29yiaaY68HsUE4-ZvafIgif7DW2Gem6yX7dRrRnc4G83WRhHUxTD5QCBLBLTxYj6cKDXgy6RTMthLwAxZ4VDgaOYERTiL7dNJvbhPc9g8FYwmFnXc1eKYVogPnhe4Uzn-Y6-UHyr-Yu05h4w42gqcKsQxvKcdVR0k5UfYBPNGJqQ61BWNnbFmNG3TdJ5A5jUo";

export const STATE = {
  model: `name: fishery
states: { x: 40 }
parameters: { r: 0.8, K: 100, α: 2 }
controls: { E: { min: 0, max: 1 }, F: { min: 0, max: 1 } }
equations: { x: r*x*(1 - x/K) - (E + F)*x }
time: { end: 20 }
objective: { sense: maximize, running: α*(E + F)*x - 30*(E^2 + F^2) }
`,
  set: { r: 0.6, x: 55 },
  idle: ["F"],
  view: "sweep",
  sweep: {
    x: { name: "K", from: 80, to: 120 },
    y: { name: "α", from: 1, to: 3 },
    count: 6,
    task: "solve",
    steps: 50,
    column: "final.x",
  },
};
