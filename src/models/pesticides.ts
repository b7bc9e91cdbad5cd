export const pesticides = `# Achema, Okuonghae and Alhassan (2022), "A mathematical model for assessing the impact of dual-level toxicity on
# aquatic biospecies and its optimal control analysis", Mathematical Modelling and Control 2(3), 100-121,
# doi:10.3934/mmc.2022012. The equations are its eq. 3.1-3.2.
#
# Assumed: the horizon T and the bounds of both controls.
# Departures: in K, b12 multiplies Pw1 and b32 multiplies Ps1, where the paper prints Pw2 and Ps2.
# The factor Q is new: it scales all four emission rates at once.
name: pesticides
description: >-
  Two pesticides pass through water and sediment into fish. u1 lowers their emission and u2 their uptake.
states:
  F: 100        # fish
  Pw1: 1.3675   # pesticide 1 in water
  Pw2: 15.6841  # pesticide 2 in water
  Ps1: 1.2356   # pesticide 1 in sediment
  Ps2: 12.6578  # pesticide 2 in sediment
  Cf1: 0.0817   # pesticide 1 in fish
  Cf2: 1.455    # pesticide 2 in fish
parameters:
  Q: 1              # scale of Q1 to Q4; not in the paper
  Q1: 0.05          # emission of pesticide 1 into water
  Q2: 0.02          # emission of pesticide 2 into water
  Q3: 0.05          # emission of pesticide 1 into sediment
  Q4: 0.08          # emission of pesticide 2 into sediment
  delta_w1: 0.08    # decay of pesticide 1 in water
  delta_w2: 0.06    # decay of pesticide 2 in water
  delta_s1: 0.08    # decay of pesticide 1 in sediment
  delta_s2: 0.06    # decay of pesticide 2 in sediment
  alpha_w1: 0.0002  # uptake of pesticide 1 from water
  alpha_w2: 0.0002  # uptake of pesticide 2 from water
  alpha_s1: 0.0001  # uptake of pesticide 1 from sediment
  alpha_s2: 0.0001  # uptake of pesticide 2 from sediment
  v1: 0.0002        # loss of pesticide 1 from fish, per fish
  v2: 0.001         # loss of pesticide 2 from fish, per fish
  pi_w1: 0.0003     # share of the loss v1 that returns to water
  pi_w2: 0.0002     # share of the loss v2 that returns to water
  pi_s1: 0.0001     # share of the loss v1 that returns to sediment
  pi_s2: 0.001      # share of the loss v2 that returns to sediment
  beta1: 0.08       # decay of pesticide 1 in fish
  beta2: 0.07       # decay of pesticide 2 in fish
  theta_w1: 0.023   # change of pesticide 1 into 2 in water
  theta_s1: 0.02    # change of pesticide 1 into 2 in sediment
  xi_s1: 0.002      # release of pesticide 1 from sediment
  xi_s2: 0.006      # release of pesticide 2 from sediment
  phi_w1: 0.0002    # settling of pesticide 1 into sediment
  phi_w2: 0.0001    # settling of pesticide 2 into sediment
  r0: 0.4           # growth rate of fish without pesticides; the paper also uses 0.9
  K0: 1000          # carrying capacity without pesticides
  r1: 0.0009        # loss of growth per unit of Cf1
  r2: 0.0006        # loss of growth per unit of Cf2
  b11: 0.02         # loss of capacity per unit of Pw1
  b12: 1            # saturation of the loss to Pw1
  b21: 0.01         # loss of capacity per unit of Pw2
  b22: 2            # saturation of the loss to Pw2
  b31: 0.005        # loss of capacity per unit of Ps1
  b32: 4            # saturation of the loss to Ps1
  b41: 0.0025       # loss of capacity per unit of Ps2
  b42: 8            # saturation of the loss to Ps2
  A: 0.2            # cost of u1
  B: 0.3            # cost of u2
  T: 100            # horizon; assumed, to match Figure 1
controls:
  u1: { min: 0, max: 1 }  # lowers emission; assumed bounds
  u2: { min: 0, max: 1 }  # lowers uptake; assumed bounds
definitions:
  growth: r0 - r1*Cf1 - r2*Cf2
  K: K0 - b11*Pw1/(1 + b12*Pw1) - b21*Pw2/(1 + b22*Pw2) - b31*Ps1/(1 + b32*Ps1) - b41*Ps2/(1 + b42*Ps2)
equations:
  F: growth*F - r0*F^2/K
  Pw1: (1 - u1)*Q*Q1 - delta_w1*Pw1 - alpha_w1*Pw1*F + pi_w1*v1*F*Cf1 - phi_w1*Pw1 + xi_s1*Ps1 - theta_w1*Pw1
  Pw2: (1 - u1)*Q*Q2 - delta_w2*Pw2 - alpha_w2*Pw2*F + pi_w2*v2*F*Cf2 - phi_w2*Pw2 + xi_s2*Ps2 + theta_w1*Pw1
  Ps1: (1 - u1)*Q*Q3 - delta_s1*Ps1 - alpha_s1*Ps1*F + pi_s1*v1*F*Cf1 - xi_s1*Ps1 - theta_s1*Ps1 + phi_w1*Pw1
  Ps2: (1 - u1)*Q*Q4 - delta_s2*Ps2 - alpha_s2*Ps2*F + pi_s2*v2*F*Cf2 - xi_s2*Ps2 + theta_s1*Ps1 + phi_w2*Pw2
  Cf1: -beta1*Cf1 + (1 - u2)*(alpha_w1*Pw1 + alpha_s1*Ps1)*F - v1*F*Cf1
  Cf2: -beta2*Cf2 + (1 - u2)*(alpha_w2*Pw2 + alpha_s2*Ps2)*F - v2*F*Cf2
time: { start: 0, end: T }
objective:
  sense: minimize
  running: Cf1 + Cf2 + Pw1 + Pw2 + Ps1 + Ps2 - F + A*u1^2/2 + B*u2^2/2
`;
