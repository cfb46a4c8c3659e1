/** Finds the finding behind a marker that holds no site, by its id and by the words of its comment. */
import type { Finding } from "../finding/finding.js";
import { readSite } from "../finding/site.js";
import { prose } from "./text/markdown.js";
import { idOf } from "./text/members.js";

/** The id may have passed to another site of the same topic, of whose story the comment then tells less. */
export function recognize(id: string, comment: string, findings: readonly Finding[]): Finding | undefined {
  const bearer = findings.find((finding) => idOf(finding) === id);
  if (bearer?.site === undefined) return bearer;
  const { topic } = readSite(bearer.site);
  const isQuoted = ({ message }: { readonly message: string }): boolean => comment.includes(prose(message));
  const quotesOf = (finding: Finding): number => [finding, ...finding.trace].filter(isQuoted).length;
  const best = findings
    .filter(({ site = "" }) => readSite(site).topic === topic)
    .reduce((most, next) => (quotesOf(next) > quotesOf(most) ? next : most), bearer);
  // Other words may be a later release's for the same fault. The same words with another index are another fault.
  const hasOtherNumbers = !isQuoted(best) && withoutNumbers(comment).includes(withoutNumbers(prose(best.message)));
  return hasOtherNumbers ? undefined : best;
}

function withoutNumbers(text: string): string {
  return text.replaceAll(/\d+/g, "0");
}
