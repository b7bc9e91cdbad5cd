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
  G: 0.5   # native plants
  B: 1     # assumed; invader
  F: 0.1   # fish
  P: 0.1   # birds
parameters:
  r: 1.7
  K: 12
  r1: 1
  K1: 12
  a: 0.2
  b: 0.8
  c: 0.3
  c1: 0.3
  c2: 0.3
  d: 0.4
  d1: 0.02
  e: 0.5
  f: 0.01
  m: 2
  n: 2
  s: 0.5
  alpha: 0.05
  beta: 0.06
  gamma: 0.03
  sigma: 0.03
  epsilon: 0.04
  phi: 0.045
  rho: 0.05
  z0: 22
  z1: 3
  z2: 5
  z3: 2
  z4: 3
  u3_max: 1   # as printed; u3 = 1 lifts all limit on native plants, which 0.9 avoids
  T: 10    # assumed
controls:
  u1: { min: 0, max: 1 }
  u2: { min: 0, max: 1 }
  u3: { min: 0, max: u3_max }
  u4: { min: 0, max: 1 }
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
