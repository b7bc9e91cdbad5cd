import type { SolveResult } from "../control/types.js";
import type { Trajectory } from "../run/types.js";
import type { Columns } from "./csv.js";

/** One row for each time. The first heading is `t`, which no model may use, if the model has a name `time`. */
export function trajectoryColumns({
  time,
  states,
  controls,
  costates = {},
}: Trajectory & Partial<Pick<SolveResult, "costates">>): Columns {
  const series = { ...states, ...controls };
  return {
    [Object.hasOwn(series, "time") ? "t" : "time"]: time,
    ...series,
    ...Object.fromEntries(Object.entries(costates).map(([name, values]) => [`costates.${name}`, values])),
  };
}
