export const seir = `# An epidemic with a latent stage, after Kermack and McKendrick (1927), "A Contribution to the Mathematical Theory
# of Epidemics", Proceedings of the Royal Society A 115, 700-721, doi:10.1098/rspa.1927.0118.
#
# Assumed: every value. This is a model to learn from and to edit, and describes no real disease.
# Departures: the latent stage, births, deaths, the controls and the objective are not in that paper.
name: seir
description: >-
  An epidemic in a town, with a latent stage. u_d cuts contacts, u_v vaccinates and u_t isolates and treats cases.
states:
  S: 9900  # susceptible people
  E: 60    # infected, but not yet infectious
  I: 40    # infectious
  R: 0     # recovered or vaccinated
parameters:
  beta: 0.4     # infectious contacts of a case, a day
  sigma: 0.25   # rate of becoming infectious, a day
  gamma: 1/7    # rate of recovery, a day
  mu: 4e-5      # rate of birth and of death, a day
  N: 10000      # size of the town
  nu: 0.01      # share of the susceptible vaccinated a day, at full effort
  tau: 0.1      # further rate of recovery, at full effort
  A: 1          # cost of a day of illness
  B_d: 800      # daily cost of distancing, at full effort
  B_v: 300      # daily cost of vaccination, at full effort
  B_t: 400      # daily cost of treatment, at full effort
  T: 140        # horizon, in days
controls:
  u_d: { min: 0, max: 0.8 }  # distancing
  u_v: { min: 0, max: 1 }    # vaccination
  u_t: { min: 0, max: 1 }    # treatment
definitions:
  incidence: (1 - u_d)*beta*S*I/N
  spending: B_d*u_d^2 + B_v*u_v^2 + B_t*u_t^2
equations:
  S: mu*N - incidence - nu*u_v*S - mu*S
  E: incidence - (sigma + mu)*E
  I: sigma*E - (gamma + tau*u_t + mu)*I
  R: (gamma + tau*u_t)*I + nu*u_v*S - mu*R
time: { start: 0, end: T }
objective:
  sense: minimize
  running: A*I + spending
infected: [E, I]
labels:
  time: Time (days)
  S: Susceptible
  E: Exposed
  I: Infectious
  R: Immune
  u_d: Distancing
  u_v: Vaccination
  u_t: Treatment
`;
