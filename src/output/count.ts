/** With separators between the thousands, in any locale. */
export function formatCount(count: number): string {
  return count < 1e21 ? String(count).replace(/\B(?=(\d{3})+$)/g, ",") : count.toPrecision(3);
}

/** `count(1, "row")` is "1 row", and `count(1200, "row")` is "1,200 rows". */
export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${formatCount(amount)} ${amount === 1 ? singular : plural}`;
}
