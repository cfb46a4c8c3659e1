import type { Progress } from "../scan/index.js";

/** Colour is for terminals, unless NO_COLOR or FORCE_COLOR says otherwise. */
export function wantsColour(stream: { readonly isTTY?: boolean }, environment = process.env): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = environment;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb";
}

export interface ProgressStream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

/** A run that is over sooner shows no bar. */
const QUIET_MS = 1000;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\u001B[2K";

/** One line that is drawn over itself, on a terminal only. */
export class ProgressBar {
  private readonly started: number;
  private shown = false;

  constructor(
    private readonly stream: ProgressStream,
    private readonly now = (): number => process.uptime() * 1000,
  ) {
    this.started = now();
  }

  update({ done, total, file }: Progress): void {
    if (!this.stream.isTTY || this.now() - this.started < QUIET_MS) return;
    const filled = Math.floor((BAR_WIDTH * done) / total);
    // ASCII alone has a sure width, and cannot drive the terminal.
    const name = file.replaceAll(/[^ -~]/gu, "?");
    const line = `[${"#".repeat(filled).padEnd(BAR_WIDTH, "-")}] ${done}/${total} files  ${name}`;
    this.stream.write(CLEAR_LINE + line.slice(0, (this.stream.columns || 80) - 1));
    this.shown = true;
  }

  clear(): void {
    if (this.shown) this.stream.write(CLEAR_LINE);
  }
}
