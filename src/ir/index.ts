export type * from "./api.js";
export { describe } from "./describe.js";
export { createFrontEnd } from "./front-end.js";
export { operandsOf, successors } from "./graph.js";
export type * from "./ir.js";
export { printFunction } from "./print.js";
export { validateFunction } from "./validate.js";
