import type { SweepTask } from "../../sweep/types.js";
import { axisAround, columnsOf, isOverTime, sweepSettings, tasksOf } from "../jobs.js";
import { MOST_SWEEP_COUNT, MOST_SWEEP_STEPS, type SweepAxis, type SweepSettings } from "../state.js";
import { byId, setNumber, setOptions } from "./dom.js";
import type { Session } from "./session.js";

const TASKS: Readonly<Record<SweepTask, string>> = {
  solve: "optimal control",
  simulate: "no control",
  equilibria: "equilibria",
  reproduction: "R0",
};
const SIDES = ["x", "y"] as const;

const field = (name: string): HTMLInputElement => byId(`sweep-${name}`);
const choice = (name: string): HTMLSelectElement => byId(`sweep-${name}`);

/** Keeps the sweep's form and the session alike. A field that is not valid stays as typed, and blocks the form. */
export function mountSweepForm(session: Session): void {
  field("count").max = String(MOST_SWEEP_COUNT);
  field("steps").max = String(MOST_SWEEP_STEPS);
  byId("sweep-form").onchange = () => read(session);
  session.onChange(() => session.state.view === "sweep" && write(session));
}

function read(session: Session): void {
  const { sound, state } = session;
  const before = sound && sweepSettings(sound, state);
  if (!sound || !before) return;
  const number = (name: string, otherwise: number): number =>
    field(name).validity.valid ? field(name).valueAsNumber : otherwise;
  const axis = (side: "x" | "y", other: "x" | "y"): SweepAxis => {
    const name = choice(side).value;
    const { from, to } = before[side];
    // Choosing the name of the other side swaps the two.
    if (name === before[other].name || choice(other).value === before[side].name) return before[other];
    if (name !== before[side].name) return axisAround(sound, state, name);
    return { name, from: number(`${side}-from`, from), to: number(`${side}-to`, to) };
  };
  const sweep: SweepSettings = {
    x: axis("x", "y"),
    y: axis("y", "x"),
    count: number("count", before.count),
    task: choice("task").value as SweepTask,
    steps: number("steps", before.steps ?? 0) || undefined,
    column: choice("column").value,
  };
  session.change({ sweep });
}

function write({ sound, state }: Session): void {
  const settings = sound && sweepSettings(sound, state);
  byId("sweep-form").inert = !settings;
  if (!sound || !settings) return;
  const fill = (name: string, value: number | undefined): void => {
    const mistyped = field(name).dataset.filled === String(value) && !field(name).validity.valid;
    if (!mistyped) setNumber(field(name), value);
    field(name).dataset.filled = String(value);
  };
  const names = sound.knobs.map(({ name, section }): [string, string] => [
    name,
    section === "states" ? `initial ${name}` : name,
  ]);
  for (const side of SIDES) {
    setOptions(choice(side), names, settings[side].name);
    fill(`${side}-from`, settings[side].from);
    fill(`${side}-to`, settings[side].to);
  }
  fill("count", settings.count);
  fill("steps", settings.steps);
  field("steps").disabled = !isOverTime(settings.task);
  setOptions(
    choice("task"),
    tasksOf(sound, state).map((task) => [task, TASKS[task]]),
    settings.task,
  );
  setOptions(choice("column"), columnsOf(sound, settings.task), settings.column);
}
