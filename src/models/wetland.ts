export const wetland = `# Issaka, Makinde and Theuri (undated), "Modelling of Bad Biomass Invasion of a Food Chain Ecosystem with Optimal
# Control". The equations are its eq. 9-13.
#
# Assumed: the invader's initial value and the horizon T.
# Departure: u1 removes the invader (-u1*B), which is what the paper's text intends. Its eq. 11 has
# r1*B*(1 - (1 - u1)*B/K1), in which u1 makes the invader grow.
name: wetland
description: >-
  An invasive plant harms native plants, fish and birds. Four controls remove it or soften its effects.
states:
  G: 0.5  # native plants
  B: 1    # invader; assumed
  F: 0.1  # fish
  P: 0.1  # birds
parameters:
  r: 1.7         # growth rate of native plants
  K: 12          # carrying capacity for native plants
  r1: 1          # growth rate of the invader
  K1: 12         # carrying capacity for the invader
  a: 0.2         # grazing by fish
  b: 0.8         # grazing by birds
  c: 0.3         # hindrance of predation by plants
  c1: 0.3        # saturation of grazing by fish
  c2: 0.3        # saturation of grazing by birds
  d: 0.4         # interference of fish with grazing
  d1: 0.02       # saturation of predation on fish
  e: 0.5         # interference of birds with feeding
  f: 0.01        # predation of birds on fish
  m: 2           # fish gained per plant eaten
  n: 2           # birds gained per fish eaten
  s: 0.5         # birds gained per plant eaten
  alpha: 0.05    # death rate of fish
  beta: 0.06     # death rate of birds
  gamma: 0.03    # loss of the invader to fish
  sigma: 0.03    # loss of the invader to birds
  epsilon: 0.04  # harm of the invader to native plants
  phi: 0.045     # harm of the invader to fish
  rho: 0.05      # harm of the invader to birds
  z0: 22         # cost of the invader
  z1: 3          # cost of u1
  z2: 5          # cost of u2
  z3: 2          # cost of u3
  z4: 3          # cost of u4
  u3_max: 1      # bound of u3, as printed; 1 lifts all limit on native plants, which 0.9 avoids
  T: 10          # horizon; assumed
controls:
  u1: { min: 0, max: 1 }       # removes the invader
  u2: { min: 0, max: 1 }       # shields native plants from it
  u3: { min: 0, max: u3_max }  # eases the crowding of native plants
  u4: { min: 0, max: 1 }       # shields fish and birds from it
definitions:
  fish_grazing: a*G*F/(1 + c1*G + d*F + e*P)
  bird_grazing: b*G*P/(1 + c2*G + d*F + e*P)
  predation: f*F*P/(1 + c*G + d1*F + e*P)
equations:
  G: r*G*(1 - (1 - u3)*G/K) - fish_grazing - bird_grazing - (1 - u2)*epsilon*G*B
  B: r1*B*(1 - B/K1) - u1*B - gamma*B*F - sigma*B*P   # departs from eq. 11
  F: -alpha*F + m*fish_grazing - predation - (1 - u4)*phi*B*F
  P: -beta*P + n*predation + s*bird_grazing - (1 - u4)*rho*B*P
time: { start: 0, end: T }
objective:
  sense: minimize
  running: z0*B + (z1*u1^2 + z2*u2^2 + z3*u3^2 + z4*u4^2)/2
`;
