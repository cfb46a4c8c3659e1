/** What `memory-leak` and `resource-leak` share. */
import { asksForError } from "../analysis/verdict/habits.js";
import type { LossEvent, Path, PathHooks } from "../analysis/events.js";
import type { ResourceFamily } from "../analysis/library/model.js";
import { present } from "../analysis/scoring/factors.js";
import { isTestCode } from "../common/test-code.js";
import { endsFailedTest } from "./common-factors.js";
import { releaseFix } from "./fixes/release.js";

const ENTRY_POINTS = new Set(["main", "wmain", "_tmain", "WinMain", "wWinMain"]);

function suspectLoss(event: LossEvent, family: ResourceFamily, path: Path, hasEscaped: boolean): void {
  const { acquired, owner, value } = event;
  const { overwritten, callee, innerName } = acquired;
  const name = acquired.name?.();
  const holder = name ? `, held in \`${name}\`,` : innerName ? `, which it stores in \`${innerName()}\`,` : "";
  const thing = callee ? `The ${family.noun} from \`${callee}\`${holder}` : `The ${family.noun} in \`${name}\``;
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
  // Outcomes of a callee that differ only in such a member are merged, and its arguments may have ruled this one out.
  const { min, minBy } = path.bounds(value);
  const isOptional = !name && innerName && family.kind === "memory" && min <= 0n && !minBy?.failure;
  path.suspect({
    at: overwritten?.at ?? event.at,
    subject: `loss ${name ?? callee}`,
    message: `${thing} ${how}`,
    cause: acquired,
    outcome,
    asides: owner?.story,
    about: value,
    operand: acquired.name,
    mendedBy: "handing on",
    happenedAt: overwritten?.time ?? acquired.lostAt,
    advice: acquired.isDirect ? `Call \`${family.release}\` on it on every path that does not hand it on.` : undefined,
    fix: overwritten || owner ? undefined : () => releaseFix(path.fn, event, family),
    factors: [
      ...(acquired.doubts ?? []),
      ...present({
        escaped: hasEscaped,
        "program-exit": ENTRY_POINTS.has(path.fn.name) && !overwritten,
        lent: path.targetOf(value)?.lent,
        "inner-node": isInternal,
        "tested-otherwise": min <= 0n && asksForError(path.fn, callee),
        "owed-by-attribute": acquired.family === "allocated",
        "callee-outcome": isOptional,
        "leak-in-test": isTestCode(path.fn.at.file),
        "failed-test": !overwritten && endsFailedTest(path.fn, event.at),
      }),
    ],
    // Code that does not notice that memory ran out has larger troubles than what it then loses.
    factorsGiven: ({ ignoresShortage }) => present({ "unnoticed-shortage": ignoresShortage }),
  });
}

/** The hooks for the families of which `isOurs` holds. */
export function lossHooks(isOurs: (family: ResourceFamily) => boolean): Pick<PathHooks, "onLoss" | "onEscape"> {
  const hook =
    (hasEscaped: boolean) =>
    (event: LossEvent, path: Path): void => {
      const family = path.family(event.acquired.family);
      if (family && isOurs(family)) suspectLoss(event, family, path, hasEscaped);
    };
  return { onLoss: hook(false), onEscape: hook(true) };
}
