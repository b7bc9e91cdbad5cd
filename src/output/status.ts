/** Of a run or a sweep's row: a simulation ends as `ok`, and an optimisation as `converged`. */
export function succeeded(status: string): boolean {
  return status === "ok" || status === "converged";
}
