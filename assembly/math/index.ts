// A module of its own: the kernel imports a model's functions, so the model cannot import these from the kernel.
export { cosh, exp, log, log2, log10, pow, sinh, tanh } from "./exponential";
export { acos, asin, atan } from "./inverse-trigonometric";
export { cos, sin, tan } from "./trigonometric";
