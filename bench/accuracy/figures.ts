export type Figures = Readonly<Record<string, number>>;

/** Zero of nothing is 0. */
export function percent(part: number, whole: number): number {
  return (100 * part) / Math.max(1, whole);
}

/** A measure's last line, which a script can read. */
export function formatFigures(figures: Figures): string {
  return Object.entries(figures)
    .map(([name, value]) => `${name}=${Number(value.toFixed(1))}`)
    .join(" ");
}
