/** Node's own `styleText` decides for itself whether a stream takes colour; here the caller does. */
const CODES = {
  bold: "1",
  dim: "2",
  error: "1;31",
  warning: "1;35",
  note: "1;36",
  added: "32",
  removed: "31",
} as const;

export type Style = keyof typeof CODES;
export type Paint = (style: Style, text: string) => string;

export function painter(colour = false): Paint {
  return (style, text) => (colour ? `\u001b[${CODES[style]}m${text}\u001b[0m` : text);
}
