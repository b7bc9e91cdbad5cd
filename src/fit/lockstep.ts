/** The predictions of every observation, for each list of the unknowns' values. A run that fails gives NaN. */
export type Predictor = (rows: readonly (readonly number[])[]) => number[][];

/** A computation that pauses whenever it needs runs of the model: it yields their rows, and is sent their predictions. */
export type Search<Outcome> = Generator<readonly (readonly number[])[], Outcome, number[][]>;

/** Advances the searches side by side, so that their runs share batches. No search affects another. */
export function inLockstep<Outcome>(searches: readonly Search<Outcome>[], predict: Predictor): Outcome[] {
  let states = searches.map((search) => search.next());
  while (states.some(({ done }) => !done)) {
    const rows: (readonly number[])[] = [];
    for (const state of states) if (!state.done) rows.push(...state.value);
    const predictions = predict(rows);
    states = states.map((state, i) =>
      state.done ? state : searches[i].next(predictions.splice(0, state.value.length)),
    );
  }
  return states.map(({ value }) => value as Outcome);
}
