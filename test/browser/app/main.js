import * as ecosweep from "ecosweep";
import { plotTrajectory } from "ecosweep/plot";
import { study } from "./study.js";

globalThis.onPage = () => study(ecosweep);

globalThis.inWorker = () =>
  new Promise((resolve, reject) => {
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data));
    worker.onerror = ({ message }) => reject(new Error(message));
  });

globalThis.picture = () => plotTrajectory(ecosweep.solve(ecosweep.models("sundarbans").model));
