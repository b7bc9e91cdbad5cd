export const sundarbans = `# Hasan, Biswas and Uddin (2019), "An Ecological Model for Sustainable Wildlife Management of the Sundarbans'
# Eco-system Based on Optimal Control Theory", Communications in Mathematical Biology and Neuroscience 2019:17,
# doi:10.28919/cmbn/4058. The equations are its eq. 15-16.
#
# Assumed: every parameter but m and T. The paper has no table of values.
# Departure: the paper states no objective, so this one is worked back from its optimality conditions.
name: sundarbans
description: >-
  Tigers hunt deer, of which a share m is in a refuge. u1, u2 and u3 act against poaching, floods and toxicity.
states:
  x1: 2.5  # deer
  x2: 1.2  # tigers
parameters:
  r1: 1.5      # growth rate of deer; assumed
  r2: 0.3      # death rate of tigers; assumed
  k: 10        # carrying capacity for deer; assumed
  mu: 2.2      # capture rate; assumed; the w of eq. 15-16
  a: 1.2       # saturation of predation with deer per tiger; assumed
  e: 0.4       # tigers born per deer eaten; assumed
  m: 0.021     # share of deer in the refuge
  p1: 0.12     # poaching of deer; assumed
  p2: 0.05     # poaching of tigers; assumed
  q1: 0.1      # loss of deer to floods; assumed
  q2: 0.08     # loss of tigers to floods; assumed
  tau1: 0.08   # toxicity to deer; assumed
  tau2: 0.03   # toxicity to tigers; assumed
  gamma1: 2    # cost of u1; assumed
  gamma2: 1.5  # cost of u2; assumed
  gamma3: 1    # cost of u3; assumed
  delta1: 1    # value of deer at the end; assumed
  delta2: 5    # value of tigers at the end; assumed
  T: 10        # horizon
controls:
  u1: { min: 0, max: 1 }  # against poaching
  u2: { min: 0, max: 1 }  # against floods
  u3: { min: 0, max: 1 }  # against toxicity
definitions:
  predation: mu*(1 - m)*x1*x2/(x2 + a*(1 - m)*x1)
equations:
  x1: r1*x1*(1 - x1/k) - predation - (1 - u1)*p1*x1 - (1 - u2)*q1*x1 - (1 - u3)*tau1*x1
  x2: -r2*x2 + e*predation - (1 - u1)*p2*x2 - (1 - u2)*q2*x2 - (1 - u3)*tau2*x2^2
time: { start: 0, end: T }
objective:   # assumed form
  sense: maximize
  running: -(gamma1*u1^2 + gamma2*u2^2 + gamma3*u3^2)/2
  terminal: delta1*x1 + delta2*x2
`;
