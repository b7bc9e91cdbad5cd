/** What a set of controls is called in tables and pictures. */
export function strategyName(controls: readonly string[]): string {
  return controls.join(" + ") || "no control";
}
