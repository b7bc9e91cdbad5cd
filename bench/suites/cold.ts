// The problems that take longest, each solved once: from the model's text to the answer, compiling or building included.
import { readFixture, readProjectFile } from "../harness/files.js";
import { ecosweep, runFresh } from "../harness/ours.js";
import { absent, type Entrant, type Finish, OURS, race } from "../harness/race.js";
import { TOLERANCE } from "../harness/reference.js";
import { geometricMean, secondsOf, speedUps, standings, worst } from "../harness/standings.js";
import { type Figure, fewerRounds, isWanted, type Settings, type Suite } from "../harness/suite.js";
import { CASADI, casadi, PATIENCE } from "../peers/casadi.js";
import { pythonLacks } from "../peers/python.js";

/** An optimum, and the error that both sides are allowed: our default accuracy, unless the optimum is less well known. */
type Answers = Readonly<Record<string, readonly [objective: number, tolerance?: number]>>;

/** Python has solved before it is timed, so Node has too, but other models: V8 keeps the code of one that it has seen. */
const WARM_UP = ["bryson-denham", "bioreactor", "van-der-pol-constrained"];

/** `isBound` says that the objective is only the best known, so that a better one is no error. */
function oursFromCold(text: string, objective: number, isBound = false): Entrant {
  const earlier = WARM_UP.map((other) => readFixture(`${other}.yaml`));
  const worse = ecosweep.parseModel(text).objective?.sense === "maximize" ? Math.min : Math.max;
  return {
    name: OURS,
    setting: "defaults",
    rows: 1,
    async run() {
      const run = await runFresh({ text, call: "solve", earlier });
      return isBound ? { ...run, answers: [worse(run.answers[0], objective)] } : run;
    },
  };
}

interface Extras {
  readonly isBound?: boolean;
  figures?(finishes: readonly Finish[], settings: Settings): Promise<Figure[]>;
}

function coldSuite(name: string, kind: string, answers: Answers, extras: Extras = {}): Suite {
  return {
    name,
    title: `${kind} from cold with default settings, against CasADi at its cheapest for the same accuracy`,
    models: Object.keys(answers),
    async run(settings) {
      const skipped = pythonLacks("casadi");
      const finishes: Finish[] = [];
      for (const [model, [objective, tolerance = TOLERANCE]] of Object.entries(answers)) {
        if (!isWanted(settings, model)) continue;
        const text = readFixture(`${model}.yaml`);
        const workload = { name: model, text, model: ecosweep.parseModel(text), varied: "", values: [0] };
        const expected = { rows: [[objective]], tolerance };
        const peers = skipped.length > 0 ? [] : await casadi(workload, expected, false, settings);
        const ours = oursFromCold(text, objective, extras.isBound);
        finishes.push(
          ...(await race(model, [ours, ...peers], expected, { ...settings, rounds: fewerRounds(settings) })),
        );
        if (peers.length + skipped.length === 0) finishes.push(absent(model, CASADI, `no optimum in ${PATIENCE} s`));
      }
      const ratios = speedUps(finishes, [CASADI]);
      const figures = [
        geometricMean(`${kind} from cold: speed over ${CASADI}`, ratios),
        worst(`${kind} from cold: least speed over ${CASADI}`, ratios, { atLeast: 5 }),
        ...((await extras.figures?.(finishes, settings)) ?? []),
      ];
      return { ...standings(finishes, "Milliseconds from the model's text to its optimum", 1e3), figures, skipped };
    },
  };
}

function corpusAnswers(folder: string, ...names: string[]): Answers {
  const stored = JSON.parse(readProjectFile(`test/fixtures/${folder}/expected.json`));
  return Object.fromEntries(names.map((name) => [name, [stored[name].objective]]));
}

const TWELVE_STATES = [380.2254, 2e-5] as const;

export const constrained = coldSuite("constrained", "Constrained problems", {
  ...corpusAnswers("corpus", "sir-cap-and-budget", "sir-1e8"),
  "seir-cap-gekko": [3.5767, 2e-4],
  "age-vaccine-4": TWELVE_STATES,
  "age-vaccine-8": [706.417, 2e-5],
});

export const singular = coldSuite("singular", "Singular arcs", {
  ...corpusAnswers("problems", "lotka-fishing"),
  ...corpusAnswers("corpus", "clark-fishery", "catalyst-mixing", "goddard-rocket"),
});

async function frontierFigures(finishes: readonly Finish[], settings: Settings): Promise<Figure[]> {
  const models = [...new Set(finishes.map(({ model }) => model))];
  const seconds = models.map((model) => [model, secondsOf(finishes, model, OURS)] as const);
  const slowest = worst("Frontier problems: most seconds", seconds, { atMost: 10 });
  if (!models.includes("age-vaccine-16")) return [slowest];
  const [objective, tolerance] = TWELVE_STATES;
  const small = oursFromCold(readFixture("age-vaccine-4.yaml"), objective);
  const [twelve] = await race("age-vaccine-4", [small], { rows: [[objective]], tolerance }, settings);
  const measured = secondsOf(finishes, "age-vaccine-16", OURS) / twelve.seconds;
  return [slowest, { what: "Vaccination by age: time for 48 states over 12", measured, over: "one model", atMost: 25 }];
}

export const frontier = coldSuite(
  "frontier",
  "Frontier problems",
  {
    "seir-five-scenarios": [63.934, 2e-3],
    "martin-chemo-milestones": [17.48, 1e-4],
    // Extrapolated from CasADi on 60 and 120 intervals.
    "age-vaccine-16": [1057.04, 1e-3],
  },
  { isBound: true, figures: frontierFigures },
);
