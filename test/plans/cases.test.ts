import { testCases } from "../cases.js";

testCases("management");
testCases("plans");
testCases("corners");
