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
  x: 80  # fish; assumed
  T1: 5  # primary toxicant; assumed
  T2: 1  # secondary toxicant; assumed
parameters:
  r0: 3          # growth rate without toxicants
  r11: 0.02      # loss of growth per unit of T2
  K0: 100        # carrying capacity without toxicants
  K11: 0.01      # loss of capacity per unit of T2
  Q0: 10         # emission of T1
  alpha1: 0.05   # decay rate of T1
  alpha2: 0.05   # decay rate of T2
  beta: 0.1      # rate at which T1 is converted
  theta: 0.01    # T2 formed per unit of T1 converted
  gamma: 0.01    # uptake of T2 by fish
  epsilon: 0.01  # uptake of T1 by fish, and its cost in growth
  q: 0.5         # catchability
  tau: 20        # lag of the conversion; the paper also uses 30
  p: 2           # price; assumed
  c: 20          # cost of effort; assumed
  T: 50          # horizon; assumed
controls:
  E: { min: 0, max: r0/q, idle: 1 }  # fishing effort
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
