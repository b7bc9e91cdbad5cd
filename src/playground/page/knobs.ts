import { type Knob, type Outline, valuesOf } from "../outline.js";
import { byId, create, setNumber, setText } from "./dom.js";
import type { Session } from "./session.js";

const HEADINGS: Readonly<Record<Knob["section"], string>> = {
  controls: "Controls, held at",
  parameters: "Parameters",
  states: "Initial values",
  time: "Time",
};

/** Of a value that a formula gives. */
const FORMULA_DIGITS = 6;

interface Row {
  readonly node: HTMLElement;
  update(values: ReadonlyMap<string, number>): void;
}

/** The switches of the controls and the sliders of the numbers. */
export function mountKnobs(session: Session): void {
  const reset = byId<HTMLButtonElement>("reset");
  let shown: Outline | undefined;
  let rows: Row[] = [];

  function build(outline: Outline | undefined): void {
    const groups = new Map([["Controls to optimise", outline?.controls.map((each) => toggle(session, each)) ?? []]]);
    for (const [section, heading] of Object.entries(HEADINGS)) {
      const knobs = outline?.knobs.filter((knob) => knob.section === section) ?? [];
      groups.set(
        heading,
        knobs.map((knob) => slider(session, knob)),
      );
    }
    const fieldsets = [...groups]
      .filter(([, members]) => members.length > 0)
      .map(([heading, members]) =>
        create("fieldset", {}, create("legend", {}, heading), ...members.map(({ node }) => node)),
      );
    byId("knobs").replaceChildren(...fieldsets);
    setText(byId("description"), outline?.model.description ?? "");
    rows = [...groups.values()].flat();
    shown = outline;
  }

  reset.onclick = () => session.change({ set: {}, idle: [] });
  session.onChange(() => {
    const { outline, sound, state } = session;
    if (outline !== shown) build(outline);
    byId("knobs").inert = !sound;
    reset.ariaDisabled = String(Object.keys(state.set).length + state.idle.length === 0);
    if (!outline) return;
    const values = valuesOf(outline, state.set);
    for (const row of rows) row.update(values);
  });
}

function toggle(session: Session, { name, remark }: Outline["controls"][number]): Row {
  const box = create("input", { type: "checkbox" });
  box.onchange = () => {
    const others = session.state.idle.filter((other) => other !== name);
    session.change({ idle: box.checked ? others : [...others, name] });
  };
  return {
    node: create("label", { className: "toggle", title: remark }, box, name),
    update: () => {
      box.checked = !session.state.idle.includes(name);
    },
  };
}

function slider(session: Session, { name, formula, remark }: Knob): Row {
  const range = create("input", { type: "range", ariaLabel: name });
  const field = create("input", { type: "number", step: "any", ariaLabel: `${name}, exact value` });
  const undo = create("button", { type: "button", className: "undo", ariaLabel: `Reset ${name}`, title: "Reset" }, "↺");
  const words = [typeof formula === "string" ? `= ${formula}` : "", remark].filter(Boolean).join("; ");
  const label = create("span", { className: "name" }, create("b", {}, name), create("small", {}, words));
  const node = create("div", { className: "knob" }, label, undo, field, range);
  const choose = (value: number): void => session.change({ set: { ...session.state.set, [name]: value } });

  range.oninput = () => choose(range.valueAsNumber);
  field.onchange = () => (Number.isFinite(field.valueAsNumber) ? choose(field.valueAsNumber) : session.change({}));
  undo.onclick = () => {
    range.max = "";
    range.focus();
    session.change({ set: Object.fromEntries(Object.entries(session.state.set).filter(([key]) => key !== name)) });
  };
  let last: number | undefined;
  return {
    node,
    update(values) {
      const value = values.get(name) as number;
      const moved = Object.hasOwn(session.state.set, name);
      undo.hidden = !moved;
      setNumber(field, moved || typeof formula === "number" ? value : Number(value.toPrecision(FORMULA_DIGITS)));
      if (value === last && range.max !== "") return;
      last = value;
      // A slider keeps its scale while it is dragged, and takes a new one when the number is typed or follows another.
      if (range.max === "" || value !== range.valueAsNumber) Object.assign(range, scaleFor(value), { value });
    },
  };
}

/** From zero to a round number at least twice the value, in a hundred steps. */
function scaleFor(value: number): { min: number; max: number; step: number } {
  const size = Number.isFinite(value) && value !== 0 ? Math.min(2 * Math.abs(value), 1e300) : 1;
  const exponent = Math.floor(Math.log10(size));
  const unit = [1, 2, 5].find((each) => Number(`${each}e${exponent}`) >= size) ?? 10;
  const [end, step] = [exponent, exponent - 2].map((power) => Number(`${unit}e${power}`));
  return value < 0 ? { min: -end, max: 0, step } : { min: 0, max: end, step };
}
