// Whether memory stays bounded when one process solves ten thousand different models.
import { solve } from "../src/index.js";

const MODELS = 10_000;
const READINGS = 5;

const megabytes: number[] = [];
for (let i = 1; i <= MODELS; i++) {
  const { status } = solve({
    states: { x: 1 },
    controls: { u: { min: -1, max: 1 } },
    equations: { x: `u - ${i / MODELS}*x` },
    time: { end: 1 },
    objective: { sense: "minimize", running: "x^2 + u^2" },
  });
  if (status !== "converged") throw new Error(`model ${i} ended ${status}`);
  if (i % (MODELS / READINGS) === 0) megabytes.push(Math.round(process.memoryUsage.rss() / 1e6));
}
console.log(`Resident MB after each ${MODELS / READINGS} models: ${megabytes.join(", ")}`);
