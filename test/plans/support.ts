import { readModel } from "../../src/node/index.js";
import { caseFolder } from "../cases.js";

/** Such as `management/pulse-harvest`. */
export function caseModel(path) {
  const [folder, name] = path.split("/");
  return readModel(`${caseFolder(folder)}${name}.yaml`);
}

export const relative = (value, exact) => Math.abs(value / exact - 1);
