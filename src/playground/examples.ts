// The playground's own examples, beside the built-in models: one for each kind of model that those lack.

export const EXAMPLES: Readonly<Record<string, string>> = {
  "temperature from a table": `name: seasonal insects
description: Insects breed above a threshold temperature. Drop a CSV file on the page to use your own table.
states:
  x: 10  # insects
parameters:
  b: 0.012     # births a day for each degree above the threshold
  T0: 8        # threshold temperature
  mu: 0.03     # deaths a day
  K: 1000      # carrying capacity
  warming: 0   # degrees added to the table
inputs:
  T:  # or T: { file: temperature.csv }
    time: [0, 30, 91, 152, 213, 274, 335, 365]
    values: [3, 2, 7, 15, 19, 13, 5, 3]
    period: 365
equations:
  x: b*max(T + warming - T0, 0)*x*(1 - x/K) - mu*x
time: { end: 1095 }
labels: { time: Time (days), x: Insects }
`,
  "spraying at a threshold": `name: threshold spraying
description: Whenever the pests reach a threshold they are sprayed, and their enemies are released.
states:
  x: 5  # pests
  y: 1  # natural enemies
parameters:
  threshold: 15  # pests at which to act
  kill: 0.6      # share of the pests that a spray kills
  release: 0.5   # enemies released
equations:
  x: x*(1 - x/50) - 0.3*x*y
  y: 0.03*x*y - 0.6*y
events:
  - when: x >= threshold
    set: { x: (1 - kill)*x, y: 0.9*y + release }
time: { end: 20 }
labels: { x: Pests, y: Enemies }
`,
  "patches along a river": `name: river invasion
description: An invader spreads along twenty reaches of a river. Removal acts in the middle four.
indices: { i: 20 }
states:
  x[i]: if(i = 1, 0.5, 0)  # share of a reach that is invaded
parameters:
  r: 1        # growth rate
  D: 0.3      # movement between neighbouring reaches
  cost: 0.5   # of removal
controls:
  u: { min: 0, max: 3 }  # removal
equations:
  x[i]: r*x[i]*(1 - x[i]) + D*(if(i > 1, x[i - 1] - x[i], 0) + if(i < 20, x[i + 1] - x[i], 0)) - (i > 8 and i < 13)*u*x[i]
time: { end: 25 }
objective:
  sense: minimize
  running: sum(i, x[i]) + cost*u^2
labels: { x: Invaded share, u: Removal }
`,
  "a weekly plan": `name: weekly restrictions
description: The lowest peak of infections for a budget of restrictions that can change once a week.
states:
  S: 0.99  # susceptible
  I: 0.01  # infectious
parameters:
  beta: 0.5    # infectious contacts a day
  gamma: 0.25  # recoveries a day
  budget: 10   # days of full restriction
controls:
  u: { min: 0, max: 0.5, every: 7 }  # share of contacts prevented
equations:
  S: -(1 - u)*beta*S*I
  I: (1 - u)*beta*S*I - gamma*I
time: { end: 98 }
objective: { sense: minimize, terminal: maximum(I) }
constraints:
  final: [integral(u) <= budget]
labels: { time: Time (days), S: Susceptible, I: Infectious, u: Restriction }
`,
  "a yearly harvest": `name: yearly harvest
description: The share of a stock to take on one day of each year, and a constant effort on its habitat.
states:
  x: 70  # stock
parameters:
  r: 0.7        # growth rate
  K: 80         # carrying capacity
  cost: 15      # of searching for a sparse stock
  delta: 0.05   # discount rate
controls:
  h: { min: 0, max: 0.9 }                  # share taken
  e: { min: 0, max: 1, constant: true }    # habitat restored
equations:
  x: r*x*(1 - x/(K*(1 + e)))
events:
  - at: { from: 0, every: 1, to: 9 }
    set: { x: (1 - h)*x }
    payoff: h*x + cost*log(1 - h)
time: { end: 10 }
objective: { sense: maximize, running: -12*e^2, discount: delta }
labels: { time: Time (years), x: Stock, h: Share taken, e: Habitat restored }
`,
};
