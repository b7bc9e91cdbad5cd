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
  x1: 2.5   # deer
  x2: 1.2   # tigers
parameters:
  r1: 1.5      # assumed
  r2: 0.3      # assumed
  k: 10        # assumed
  mu: 2.2      # assumed; the w of eq. 15-16
  a: 1.2       # assumed
  e: 0.4       # assumed
  m: 0.021
  p1: 0.12     # assumed
  p2: 0.05     # assumed
  q1: 0.1      # assumed
  q2: 0.08     # assumed
  tau1: 0.08   # assumed; toxicity to deer
  tau2: 0.03   # assumed; toxicity to tigers
  gamma1: 2    # assumed
  gamma2: 1.5  # assumed
  gamma3: 1    # assumed
  delta1: 1    # assumed
  delta2: 5    # assumed
  T: 10
controls:
  u1: { min: 0, max: 1 }
  u2: { min: 0, max: 1 }
  u3: { min: 0, max: 1 }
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
