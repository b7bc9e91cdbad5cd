// A link that carries a table. People keep links, so neither of these may ever change.

export const LINK =
  "#v2=eJw1jkEKwzAMBL8ifDYlTW_-St2DqVUQOEoby2nB-O-VArmtZldadbesGYsL4KokwRqgwy_ABCMy8btJDZEBtkRs1osKhmO6POtuIfy0JLTyuWmecaEFDSHnALMR57UERbv6UEm5oOr7Q_VO-LUftnakrKVazp1NZtpFbyDy5K-RZ3_To2P8Ac8QPxA";

export const STATE = {
  model: "states: { x: 0 }\ninputs:\n  rain: { file: rain.csv }\nequations: { x: rain }\ntime: { end: 2 }\n",
  set: {},
  idle: [],
  view: "run",
  files: { "rain.csv": "time,rain\n0,1\n2,3\n" },
};
