import { InputError } from "../../errors.js";

/** A result, or the reason why the model has none. */
export type Finding<Result> = Result | string;

/** The codes by which an analysis says that it is not for this kind of model, rather than that an option is wrong. */
const UNSUITED = ["time-dependent", "unsupported", "limit"];

export function attempt<Result>(analyse: () => Result): Finding<Result> {
  try {
    return analyse();
  } catch (error) {
    if (!(error instanceof InputError) || !UNSUITED.includes(error.problems[0].code)) throw error;
    const [{ code, message }] = error.problems;
    return code === "time-dependent" ? "the equations depend on time, so the model has no equilibria" : message;
  }
}
