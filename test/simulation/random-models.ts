// Random models with pulses, thresholds and rates from 1 to 1e8, whose solutions are known piece by piece.

/** A logistic stock N is culled in a season and fished above a threshold; Y is the catch, and w tracks N^2 fast.
 * The season also doses a toxicant C, which kills survivors S while it is above z. Each year ends with an event. */
export function modelOf(p) {
  const season = [
    `if(mod(t - opens, period) < length, 1, 0)`,
    `(cos(2*pi*(t - opens - length/2)/period) > cos(pi*length/period))`,
    `floor((t - opens)/period) - floor((t - opens - length)/period)`,
  ][p.form];
  const { form: _, end, ...parameters } = p;
  return {
    states: { N: "N0", Y: 0, w: "N0^2", C: 0, S: 1 },
    parameters,
    definitions: {
      season,
      catch: "if(N > Nc, E*N, 0)",
      change: "r*N*(1 - N/K) - cull/length*season*N - catch",
    },
    equations: {
      N: "change",
      Y: "catch",
      w: "2*N*change - fast*(w - N^2)",
      C: "uptake*(season - C)",
      S: "-b*max(0, C - z)*S",
    },
    events: [{ at: { from: "period", every: "period" }, set: { N: "share*N", w: "share^2*w" } }],
    time: { end },
  };
}

/** N' = a N - c N^2 over a time, with the integral of N. */
function logistic(N, a, c, time) {
  const rise = Math.expm1(a * time) / a;
  return { N: (N * Math.exp(a * time)) / (1 + c * N * rise), area: Math.log1p(c * N * rise) / c };
}

function advanceStock(p, state, extra, time) {
  const c = p.r / p.K;
  const below = p.r - extra;
  const [up, down] = [below - c * p.Nc, below - p.E - c * p.Nc];
  if (state.N === p.Nc && up > 0 && down < 0) {
    state.Y += up * p.Nc * time;
    return;
  }
  const isAbove = state.N > p.Nc || (state.N === p.Nc && down > 0);
  const a = isAbove ? below - p.E : below;
  const meets = Math.log((1 / state.N - c / a) / (1 / p.Nc - c / a)) / a;
  const part = state.N !== p.Nc && meets > 0 && meets < time ? meets : time;
  const { N, area } = logistic(state.N, a, c, part);
  if (isAbove) state.Y += p.E * area;
  state.N = part < time ? p.Nc : N;
  if (part < time) advanceStock(p, state, extra, time - part);
}

function advanceToxicant(p, state, dose, time) {
  const meets = Math.max(0, Math.min(time, Math.log((state.C - dose) / (p.z - dose)) / p.uptake || 0));
  const [from, to] = dose > 0 ? [meets, time] : [0, meets];
  const fading = (-Math.exp(-p.uptake * from) * Math.expm1(-p.uptake * (to - from))) / p.uptake;
  state.S *= Math.exp(-p.b * ((dose - p.z) * (to - from) + (state.C - dose) * fading));
  state.C = dose + (state.C - dose) * Math.exp(-p.uptake * time);
}

/** The states at `end`. */
export function exactly(p, end) {
  const state = { N: p.N0, Y: 0, C: 0, S: 1 };
  const parts = [
    [p.opens, 0],
    [p.length, 1],
    [p.period - p.opens - p.length, 0],
  ];
  for (let left = end; left > 0; ) {
    for (const [length, season] of parts) {
      const time = Math.max(0, Math.min(length, left));
      advanceStock(p, state, (season * p.cull) / p.length, time);
      advanceToxicant(p, state, season, time);
      left -= length;
    }
    if (left > 0) state.N *= p.share;
  }
  return { ...state, w: state.N ** 2 };
}
