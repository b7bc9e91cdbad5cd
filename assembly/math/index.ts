// A module of its own: the kernel imports a model's functions, so the model cannot import these from the kernel.
export { exp, log, pow, tanh } from "./exponential";
export { cos, sin, tan } from "./trigonometric";
