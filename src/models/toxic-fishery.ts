export const toxicFishery = `# Noboth, Massawe, Makinde and Lathika (2020), "Modelling and Optimal Control of Toxicants on Fish Population
# with Harvesting", doi:10.23880/jenr-16000220. The equations are its eq. 26.
#
# Assumed: the weights A and B and the horizon T.
# Departure: the objective rewards both species. The printed one (eq. 27) is A*Y + B*u^2/2, which makes predators
# a cost, so that its optimum is never to clean up.
name: toxic-fishery
description: >-
  Prey and predator fish are harvested and poisoned by a toxicant, of which a share u is cleaned up.
states:
  X: 60  # prey
  Y: 40  # predator
parameters:
  r: 6.5           # growth rate of prey
  L: 300           # carrying capacity for prey
  alpha: 0.006     # greatest rate of predation
  k: 0.2           # prey at which predation is half that
  gamma1: 0.00005  # toxicity to prey
  gamma2: 0.00008  # toxicity to predators
  c1: 0.03         # catchability of prey
  c2: 0.04         # catchability of predators
  E: 1             # fishing effort
  beta: 0.7        # predators born per prey eaten
  mu: 0.9          # death rate of predators
  A: 1             # value of the fish; assumed
  B: 250           # cost of cleaning up; assumed
  T: 5             # horizon; assumed
controls:
  u: { min: 0, max: 1 }  # share of the toxicant cleaned up
definitions:
  predation: alpha*X*Y/(k + X)
equations:
  X: r*X*(1 - X/L) - predation - (1 - u)*gamma1*X^3 - c1*E*X
  Y: beta*predation - (1 - u)*gamma2*Y^2 - mu*Y - c2*E*Y
time: { start: 0, end: T }
objective:
  sense: minimize
  running: -A*(X + Y) + B*u^2/2   # departs from eq. 27
`;
