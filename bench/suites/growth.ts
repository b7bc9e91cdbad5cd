import { availableParallelism } from "node:os";
import { rowsLasting } from "../../src/bench/interleave.js";
import { ours, runFresh, type Task } from "../harness/ours.js";
import { type Expected, type Finish, OURS, race, speedUp, standings } from "../harness/race.js";
import { answersOf, trueOptima, trueRuns } from "../harness/reference.js";
import { ceiling, type Row, type Settings, type Suite } from "../harness/suite.js";
import { builtIns, foodWeb, valuesFor, type Workload } from "../harness/workloads.js";
import { callbackRk4, textbookSweep } from "../peers/javascript.js";

/** Enough to fill the lanes. Small and large take the same number, so that neither has emptier lanes. */
const ROWS = 32;
/** A sample of the threads suite lasts this many ordinary ones, as it includes starting the threads. */
const LONGER = 20;

interface Size {
  readonly workload: Workload;
  readonly steps: number;
  readonly expected: Expected;
}

function memoryOf({ workload, steps }: Size, task: Task): number {
  const vary = { [workload.varied]: [...valuesFor(workload, ROWS)] };
  return runFresh(workload.text, "sweep", { task, steps, vary, threads: 1 }).held / 1e6;
}

async function tenfold(name: string, task: Task, sizes: readonly Size[], settings: Settings): Promise<Row> {
  const entrants = sizes.map(({ workload, steps }, i) => ({
    ...ours(workload, task, { steps }, `${OURS} ${i}`),
    ...(task === "solve" && { rows: ROWS }),
  }));
  const expected = sizes.map((size) => size.expected);
  const [small, large] = await race(name, entrants, expected, settings);
  const [less, more] = sizes.map((size) => memoryOf(size, task));
  return {
    case: `${name}, ${task}`,
    "ms a row, small": 1e3 * small.seconds,
    "ms a row, large": 1e3 * large.seconds,
    "time ratio": large.seconds / small.seconds,
    "MB, small": less,
    "MB, large": more,
    "memory ratio": more / less,
    failure: small.failure ?? large.failure,
  };
}

function growthSuite(name: string, title: string, measure: (task: Task, settings: Settings) => Promise<Row[]>): Suite {
  return {
    name,
    title,
    async run(settings) {
      const rows = [...(await measure("simulate", settings)), ...(await measure("solve", settings))];
      const worst = (of: string): [string, number][] => rows.map((row) => [`${row.case}`, Number(row[`${of} ratio`])]);
      return {
        rows,
        targets: ["time", "memory"].map((of) => ceiling(`${of} for ten times the ${name}`, 12, worst(of))),
        faults: rows.flatMap((row) => (row.failure ? `${row.case}: ${row.failure}` : [])),
      };
    },
  };
}

export const steps = growthSuite("steps", "From 1,000 steps to 10,000", async (task, settings) => {
  const rows = [];
  // The others take several seconds a sample on the larger grid, so they are solved only when named.
  const models = settings.models.length === 0 && task === "solve" ? ["toxic-fishery", "sundarbans"] : settings.models;
  for (const workload of builtIns({ ...settings, models })) {
    const expected = await (task === "solve" ? trueOptima : trueRuns)(workload);
    const sizes = [1000, 10_000].map((steps) => ({ workload, steps, expected }));
    rows.push(await tenfold(workload.name, task, sizes, settings));
  }
  return rows;
});

export const states = growthSuite("states", "From 10 species to 100, at 1,000 steps", async (task, settings) => {
  const sizes = [];
  for (const workload of [foodWeb(10), foodWeb(100)]) {
    const peer = await (task === "solve" ? textbookSweep(workload, 400) : callbackRk4(workload, 2000));
    sizes.push({ workload, steps: 1000, expected: await answersOf(peer, workload) });
  }
  return [await tenfold("food web", task, sizes, settings)];
});

export const threads: Suite = {
  name: "threads",
  title: "Batch optimal control on two threads, their start included",
  async run(settings) {
    const what = "speed of two threads over one";
    if (availableParallelism() < 2) return { rows: [], skipped: [{ name: what, remedy: "It needs two cores." }] };
    const finishes: Finish[] = [];
    for (const workload of builtIns(settings)) {
      const alone = ours(workload, "solve", { threads: 1 }, `${OURS}, one thread`);
      const rows = LONGER * (await rowsLasting(settings.seconds, 4, async (count) => (await alone.run(count)).seconds));
      const entrants = [ours(workload, "solve", { threads: 2 }), alone].map((entrant) => ({ ...entrant, rows }));
      const rounds = Math.ceil(settings.rounds / 3);
      finishes.push(...(await race(workload.name, entrants, await trueOptima(workload), { ...settings, rounds })));
    }
    return {
      ...standings(finishes, "ms a solve", 1e3),
      targets: [speedUp(what, finishes, [`${OURS}, one thread`], 1.8)],
    };
  },
};
