const mapValues = (record, change) =>
  record && Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));

/**
 * The same model with each state and control multiplied by its factor in `variables`, the time by `time` and the
 * objective by `cost`. A constraint's sides keep their units, and are multiplied by `cost` too.
 */
export function inUnits(model, { variables, time, cost }) {
  const times = (factor, formula) => (formula === undefined ? undefined : `${factor}*(${formula})`);
  /** Reads a formula of the old variables in the new ones. */
  const convert = (formula) =>
    formula === undefined
      ? undefined
      : String(formula).replace(/delay\((\w+),\s*([^()]+)\)|(?<![\w.])[A-Za-z_]\w*/g, (word, delayed, lag) => {
          if (delayed) return `(delay(${delayed}, ${time}*(${lag}))/${variables[delayed]})`;
          const factor = word === "t" ? time : variables[word];
          return factor ? `(${word}/${factor})` : word;
        });
  const constraint = (text) => {
    const [left, relation, right] = text.split(/(<=|>=|=)/);
    return `${times(cost, convert(left))} ${relation} ${times(cost, convert(right))}`;
  };
  const { start = 0, end } = model.time;
  const { sense, running, terminal, discount } = model.objective;
  const scaled = {
    ...model,
    states: mapValues(model.states, (value, name) => times(variables[name], value)),
    controls: mapValues(model.controls, (limits, name) => mapValues(limits, (value) => times(variables[name], value))),
    definitions: mapValues(model.definitions, convert),
    equations: mapValues(model.equations, (rate, name) => times(variables[name] / time, convert(rate))),
    history: mapValues(model.history, (past, name) => times(variables[name], convert(past))),
    time: {
      start: times(time, start),
      end: typeof end === "object" ? mapValues(end, (value) => times(time, value)) : times(time, end),
    },
    objective: {
      sense,
      running: times(cost / time, convert(running)),
      terminal: times(cost, convert(terminal)),
      discount: times(1 / time, discount),
    },
    constraints: mapValues(model.constraints, (list) => list.map(constraint)),
  };
  return JSON.parse(JSON.stringify(scaled));
}
