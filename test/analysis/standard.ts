// Textbook models whose equilibria and bifurcations have closed forms.

export const ode = (states, parameters, equations, rest = {}) => ({
  states,
  parameters,
  equations,
  time: { end: 100 },
  ...rest,
});

export const predatorPrey = ode(
  { x: 10, y: 5 },
  { a: 1.1, b: 0.4, c: 0.1, d: 0.4 },
  { x: "a*x - b*x*y", y: "c*x*y - d*y" },
);

export const competition = ode(
  { x: 10, y: 20 },
  { K: 100, a: 1.5, b: 1.25 },
  { x: "x*(1 - (x + a*y)/K)", y: "0.7*y*(1 - (y + b*x)/K)" },
);

export const closedEpidemic = ode(
  { S: 990, I: 10, R: 0 },
  { beta: 0.3, gamma: 0.1 },
  { S: "-beta*S*I/(S + I + R)", I: "beta*S*I/(S + I + R) - gamma*I", R: "gamma*I" },
);

export const waningImmunity = ode(
  { S: 990, I: 10, R: 0 },
  { beta: 0.0003, gamma: 0.1, omega: 0.05 },
  { S: "omega*R - beta*S*I", I: "beta*S*I - gamma*I", R: "gamma*I - omega*R" },
);

export const measles = ode(
  { S: 1e8, E: 0, I: 1 },
  { N: 1e8, mu: 4e-5, beta: 3e-8, sigma: 0.125, gamma: 0.2 },
  { S: "mu*(N - S) - beta*S*I", E: "beta*S*I - (sigma + mu)*E", I: "sigma*E - (gamma + mu)*I" },
);

export const allee = ode({ N: 50 }, { r: 0.5, A: 20, K: 100, h: 0 }, { N: "r*N*(N/A - 1)*(1 - N/K) - h*N" });

export const chemostat = ode(
  { S: 5, X: 0.1 },
  { D: 0.3, S0: 10, m: 1, k: 2, Y: 0.5 },
  { S: "D*(S0 - S) - m*S*X/(k + S)/Y", X: "m*S*X/(k + S) - D*X" },
);

export const mackeyGlass = ode(
  { x: 0.5 },
  { beta: 0.2, gamma: 0.1, n: 10, tau: 2 },
  { x: "beta*delay(x, tau)/(1 + delay(x, tau)^n) - gamma*x" },
);

export const blowflies = ode(
  { N: 100 },
  { P: 8, N0: 500, delta: 0.175, tau: 15 },
  { N: "P*delay(N, tau)*exp(-delay(N, tau)/N0) - delta*N" },
);

export const brusselator = ode({ x: 1, y: 1 }, { a: 1.5, b: 2 }, { x: "a - (b + 1)*x + x^2*y", y: "b*x - x^2*y" });

export const lorenz = ode(
  { x: 1, y: 1, z: 1 },
  { sigma: 10, rho: 28, beta: "8/3" },
  { x: "sigma*(y - x)", y: "x*(rho - z) - y", z: "x*y - beta*z" },
  { signed: ["x", "y", "z"] },
);

export const foodChain = ode(
  { x: 0.8, y: 0.2, z: 8 },
  { a1: 5, b1: 3, a2: 0.1, b2: 2, d1: 0.4, d2: 0.01 },
  {
    x: "x*(1 - x) - a1*x*y/(1 + b1*x)",
    y: "a1*x*y/(1 + b1*x) - a2*y*z/(1 + b2*y) - d1*y",
    z: "a2*y*z/(1 + b2*y) - d2*z",
  },
);

/** Rosenzweig and MacArthur's model with prey counted in units of `prey`, and so on. The Hopf point is at K = 14/3. */
export const rescaledPredation = (prey, predator, rate) =>
  ode(
    { X: prey, Y: predator },
    { K: 3, p: prey, q: predator, s: rate },
    { X: "s*(X*(1 - X/(K*p)) - X*(Y/q)/(1 + 0.5*X/p))", Y: "s*(0.5*(X/p)*Y/(1 + 0.5*X/p) - 0.4*Y)" },
  );

/**
 * A Lotka-Volterra web built around its answer: `target` is an equilibrium that no absent species can invade, and
 * the symmetric part of the interaction matrix is negative definite, so no other equilibrium is stable.
 */
export function web(size, random) {
  const names = Array.from({ length: size }, (_, i) => `x${i}`);
  const target = names.map(() => (random() < 0.3 ? 0 : 0.2 + 5 * random()));
  const matrix = names.map((_, i) => names.map((_, j) => (i === j ? -1 : (-0.8 * random()) / size)));
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const feeding = random() < 0.3 ? 0.5 * random() : 0;
      matrix[i][j] += feeding;
      matrix[j][i] -= feeding;
    }
  }
  const equations = names.map((name, i) => {
    const rate = -matrix[i].reduce((sum, a, j) => sum + a * target[j], 0) - (target[i] === 0 ? 0.1 + random() : 0);
    return [
      name,
      `${name}*(${i === 0 ? "extra + " : ""}${rate} + ${matrix[i].map((a, j) => `(${a})*${names[j]}`).join(" + ")})`,
    ];
  });
  const model = ode(Object.fromEntries(names.map((name) => [name, 1])), { extra: 0 }, Object.fromEntries(equations));
  return { model, target };
}

/** Park and Miller's generator. */
export function seeded(seed) {
  let state = seed * 7919 + 13;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}
