/** What `memory-leak` and `resource-leak` share. */
import type { LossEvent, Path } from "../analysis/events.js";
import type { ResourceFamily } from "../analysis/library/model.js";
import { isTestCode } from "../analysis/test-code.js";
import type { Fix } from "../finding/finding.js";
import { atMostWarning, byPath } from "./grading.js";
import type { Grade } from "./grading.js";

const ENTRY_POINTS = new Set(["main", "wmain", "_tmain", "WinMain", "wWinMain"]);

/** The releaser is certain where the function uses it on another path, or the library itself gave the resource. */
function fixFor({ remedy, acquired }: LossEvent, { release: usual, kind }: ResourceFamily): Fix | undefined {
  const release = remedy?.releaser() ?? (acquired.isDirect ? usual : undefined);
  if (!remedy || release === undefined) return undefined;
  const { variable, before, mayBeInvalid } = remedy;
  const { line, column } = before.start;
  const guard = !mayBeInvalid || release === "free" ? "" : `if (${variable}${kind === "descriptor" ? " >= 0" : ""}) `;
  const text = `${guard}${release}(${variable}); `;
  return {
    description: `Call \`${release}(${variable})\` before returning`,
    edits: [{ line, column, endLine: line, endColumn: column, text }],
  };
}

export function suspectLoss(event: LossEvent, family: ResourceFamily, path: Path): void {
  const { acquired, owner, value } = event;
  const { overwritten, callee } = acquired;
  // The system takes back whatever is left when the program ends.
  if (ENTRY_POINTS.has(path.fn.name) && !overwritten) return;
  const name = acquired.name?.();
  const thing = `The ${family.noun} from \`${callee}\`${name ? `, held in \`${name}\`,` : ""}`;
  const [how, outcome] = overwritten
    ? [
        `is lost when \`${overwritten.place}\` is overwritten`,
        `\`${overwritten.place}\` is overwritten, and nothing else refers to it`,
      ]
    : owner
      ? ["is lost when the object that holds it is released", "the function returns, and nothing refers to it any more"]
      : ["is not released on this path", "the function returns without releasing it"];
  // What this function never names is a container's own node, which its releaser may find in ways not followed.
  const isInternal = owner !== undefined && name === undefined && owner.callee !== family.release;
  const usual = path.targetOf(value)?.lent || isInternal || isTestCode(path.fn) ? atMostWarning(byPath) : byPath;
  // Code that does not notice that memory ran out has larger troubles than what it then loses.
  const grade: Grade = (support) => (support.ignoresShortage ? undefined : usual(support));
  path.suspect({
    at: overwritten?.at ?? event.at,
    subject: `loss ${name ?? callee}`,
    message: `${thing} ${how}`,
    cause: acquired,
    outcome,
    asides: owner?.story,
    about: value,
    unlessHandedOn: name,
    advice: acquired.isDirect ? `Call \`${family.release}\` on it on every path that does not hand it on.` : undefined,
    fix: overwritten || owner ? undefined : () => fixFor(event, family),
    grade,
  });
}
