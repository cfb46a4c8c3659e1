import type { Finding } from "../finding/finding.js";

/** A finding that still lacks its fingerprint. `subject` tells it from others of its rule, and holds no position. */
export type TextFinding = Omit<Finding, "fingerprint"> & { readonly subject: string };
