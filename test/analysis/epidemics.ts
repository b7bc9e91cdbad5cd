// Models whose R0 is in the textbooks. Each entry is the model, its infected states, and R0 from its parameters.
import { ode } from "./standard.js";

const rates = { beta: 0.6, sigma: 0.25, gamma: 0.2, mu: 0.01 };

export const EPIDEMICS = {
  "a closed SIR in head counts": [
    ode(
      { S: "N - 10", I: 10, R: 0 },
      { beta: 4e-4, gamma: 0.1, N: 1000 },
      { S: "-beta*S*I", I: "beta*S*I - gamma*I", R: "gamma*I" },
    ),
    ["I"],
    ({ beta, gamma, N }) => (beta * N) / gamma,
  ],
  "SIRS that starts with some immune": [
    ode(
      { S: 600, I: 100, R: 300 },
      { beta: 0.3, gamma: 0.1, w: 0.01 },
      { S: "w*R - infection", I: "infection - gamma*I", R: "gamma*I - w*R" },
      { definitions: { N: "S + I + R", infection: "beta*S*I/N" } },
    ),
    ["I"],
    ({ beta, gamma }) => beta / gamma,
  ],
  "SEIR with births, and a leaky vaccine": [
    ode(
      { S: 1, E: 0, I: 1e-9, V: 0 },
      { ...rates, A: 0.02, v: 0.03, leak: 0.2 },
      {
        S: "A - beta*S*I - (mu + v)*S",
        E: "beta*(S + leak*V)*I - (sigma + mu)*E",
        I: "sigma*E - (gamma + mu)*I",
        V: "v*S - leak*beta*V*I - mu*V",
      },
    ),
    ["E", "I"],
    ({ beta, sigma, gamma, mu, A, v, leak }) =>
      (beta * sigma * (A / (mu + v)) * (1 + (leak * v) / mu)) / (sigma + mu) / (gamma + mu),
  ],
  "cases with and without symptoms": [
    ode(
      { S: 1, E: 0, A: 0, I: 0 },
      { ...rates, p: 0.3, eta: 0.5 },
      {
        S: "mu - beta*S*(I + eta*A) - mu*S",
        E: "beta*S*(I + eta*A) - sigma*E",
        A: "(1 - p)*sigma*E - gamma*A",
        I: "p*sigma*E - (gamma + mu)*I",
      },
    ),
    ["E", "A", "I"],
    ({ beta, gamma, mu, p, eta }) => beta * ((eta * (1 - p)) / gamma + p / (gamma + mu)),
  ],
  "a closed epidemic in which some die": [
    ode(
      { S: 1e6 - 110, E: 100, A: 0, I: 10, R: 0, D: 0 },
      { beta: 5e-7, sigma: 0.2, gamma: 0.1, p: 0.6, d: 0.01 },
      {
        S: "-beta*S*(A + I)",
        E: "beta*S*(A + I) - sigma*E",
        A: "(1 - p)*sigma*E - gamma*A",
        I: "p*sigma*E - (gamma + d)*I",
        R: "gamma*(A + I)",
        D: "d*I",
      },
    ),
    ["E", "A", "I"],
    ({ beta, gamma, p, d }) => 1e6 * beta * ((1 - p) / gamma + p / (gamma + d)),
  ],
  "tuberculosis with fast progression, relapse and abbreviations": [
    ode(
      { S: 1, L: 0, I: 0 },
      { ...rates, p: 0.1, r: 0.3, k1: "sigma + mu", k2: "r + gamma + mu" },
      { S: "mu - beta*S*I - mu*S", L: "(1 - p)*beta*S*I + r*I - k1*L", I: "p*beta*S*I + sigma*L - k2*I" },
    ),
    ["L", "I"],
    ({ beta, sigma, gamma, mu, p, r }) => (beta * (sigma + p * mu)) / ((sigma + mu) * (r + gamma + mu) - r * sigma),
  ],
  "a virus within its host": [
    ode(
      { T: 1, I: 0, V: 1e-3 },
      { s: 1e4, d: 0.01, k: 2.4e-8, dl: 1, p: 3000, c: 23 },
      { T: "s - d*T - k*V*T", I: "k*V*T - dl*I", V: "p*I - c*V" },
    ),
    ["I", "V"],
    ({ s, d, k, dl, p, c }) => (s * k * p) / (d * dl * c),
  ],
  "Ross and Macdonald's malaria, with no susceptible state": [
    ode(
      { x: 0.1, y: 0.1 },
      { a: 0.3, b: 0.5, m: 4, r: 0.02, mu: 0.1 },
      { x: "m*a*b*y*(1 - x) - r*x", y: "a*x*(1 - y) - mu*y" },
    ),
    ["x", "y"],
    ({ a, b, m, r, mu }) => Math.sqrt((m * a * a * b) / (r * mu)),
  ],
  "vertical transmission in a logistic host, written per head": [
    ode(
      { S: 1, I: 1 },
      { beta: 0.002, gamma: 0.2, r: 0.5, K: 400, q: 0.05 },
      { S: "r*S*(1 - (S + I)/K) - beta*S*I", I: "I*(beta*S + q - gamma)" },
    ),
    ["I"],
    ({ beta, gamma, K, q }) => (beta * K + q) / gamma,
  ],
  "limited treatment, and a control written as a loss": [
    ode(
      { S: 1, I: 0, H: 0 },
      { ...rates, c: 0.1, eta: 0.2, u: 0.25 },
      {
        S: "mu - mu*S - beta*S*(I + eta*H)",
        I: "beta*S*(I + eta*H) - u*beta*S*(I + eta*H) - gamma*I - min(c*I, 5)",
        H: "min(c*I, 5) - sigma*H",
      },
    ),
    ["I", "H"],
    ({ beta, sigma, gamma, c, eta, u }) => ((1 - u) * beta * (1 + (eta * c) / sigma)) / (gamma + c),
  ],
  "two strains": [
    ode(
      { S: 1, I: 0, J: 0 },
      { ...rates, b2: 0.9 },
      { S: "mu - mu*S - S*(beta*I + b2*J)", I: "beta*S*I - gamma*I", J: "b2*S*J - sigma*J" },
    ),
    ["I", "J"],
    ({ beta, gamma, b2, sigma }) => Math.max(beta / gamma, b2 / sigma),
  ],
  "two patches with travel": [
    ode(
      { I: 0, J: 0 },
      { b1: 0.5, b2: 0.1, g: 0.2, D: 0.05 },
      { I: "b1*I*(1 - I) - g*I + D*(J - I)", J: "b2*J*(1 - J) - g*J + D*(I - J)" },
    ),
    ["I", "J"],
    ({ b1, b2, g, D }) => {
      const [k, det] = [g + D, g * (g + 2 * D)];
      return (k * (b1 + b2) + Math.sqrt((k * (b1 - b2)) ** 2 + 4 * b1 * b2 * D * D)) / (2 * det);
    },
  ],
  "a fixed latent period": [
    ode(
      { S: 1, E: 0, I: 0 },
      { ...rates, tau: 5 },
      { S: "mu - mu*S - beta*S*I", E: "beta*S*I - onset - mu*E", I: "onset - gamma*I" },
      { definitions: { onset: "beta*exp(-mu*tau)*delay(S, tau)*delay(I, tau)" } },
    ),
    ["E", "I"],
    ({ beta, gamma, mu, tau }) => (beta * Math.exp(-mu * tau)) / gamma,
  ],
  "an invader with two life stages": [
    ode({ J: 1, A: 1 }, { b: 3, m: 0.2, d: 0.5, mu: 0.4 }, { J: "b*A - (m + d)*J - J^2", A: "m*J - mu*A" }),
    ["J", "A"],
    ({ b, m, d, mu }) => (b * m) / ((m + d) * mu),
  ],
  "an invading competitor": [
    ode({ U: 1, X: 1 }, { r: 0.3, a: 0.5, K: 80, L: 100 }, { U: "U*(1 - (U + X)/L)", X: "r*X*(1 - (X + a*U)/K)" }),
    ["X"],
    ({ a, K, L }) => K / (a * L),
  ],
};
