export const delayedToxicant = `# Mishra, Pathak and Agarwal (2015), "Persistence and Optimal Harvesting of Marine Population Affected with
# Primary and Secondary Toxicant", International Journal of Mathematical Archive 6(10). The equations are its
# eq. 2 and 11.
#
# Assumed: the initial state and its constant history, the price p, the cost c and the discount.
# Departure: the horizon is T, where the paper's is infinite.
# The effort enters linearly, so the optimum has a singular arc.
name: delayed-toxicant
description: >-
  A fishery under a toxicant that turns into a second one after a lag. The effort E earns discounted revenue.
states:
  x: 80    # assumed; fish
  T1: 5    # assumed; primary toxicant
  T2: 1    # assumed; secondary toxicant
parameters:
  r0: 3
  r11: 0.02
  K0: 100
  K11: 0.01
  Q0: 10
  alpha1: 0.05
  alpha2: 0.05
  beta: 0.1
  theta: 0.01
  gamma: 0.01
  epsilon: 0.01
  q: 0.5
  tau: 20   # the paper also uses 30
  p: 2      # assumed; price
  c: 20     # assumed; cost of effort
  T: 50     # assumed
controls:
  E: { min: 0, max: r0/q, idle: 1 }
definitions:
  r: r0 - r11*T2 - epsilon*T1
  K: K0 - K11*T2
equations:
  x: r*x*(1 - x/K) - q*x*E
  T1: Q0 - alpha1*T1 - beta*delay(T1, tau) - epsilon*x*T1
  T2: theta*beta*delay(T1, tau) - alpha2*T2 - gamma*x*T2
time: { start: 0, end: T }
objective:
  sense: maximize
  running: (p*q*x - c)*E
  discount: 0.05   # assumed
`;
