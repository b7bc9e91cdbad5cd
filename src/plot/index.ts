export { type BifurcationsPlotOptions, plotBifurcations } from "./bifurcations.js";
export { type FamilyPlotOptions, plotFamily } from "./family.js";
export type { PlotOptions } from "./figure.js";
export { plotPersistence } from "./persistence.js";
export { plotSensitivity } from "./sensitivity.js";
export { plotStrategies, type StrategiesPlotOptions } from "./strategies.js";
export { plotSweep, type SweepPlotOptions } from "./sweep.js";
export { plotTrajectory, type TrajectoryPlotOptions } from "./trajectory.js";
