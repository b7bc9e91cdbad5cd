import * as ecosweep from "ecosweep";
import { study } from "./study.js";

study(ecosweep).then(postMessage, (error) => postMessage({ error: error.message }));
