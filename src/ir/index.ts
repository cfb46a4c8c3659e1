export type * from "./api.js";
export { describe } from "./describe.js";
export type * from "./ir.js";
