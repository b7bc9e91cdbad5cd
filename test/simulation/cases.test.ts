import { describe } from "vitest";
import { testCases } from "../cases.js";

describe("stiffness, pulses, troughs and thresholds", () => testCases("integration"));
describe("inputs, events and indices", () => testCases("language"));
