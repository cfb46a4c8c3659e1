/** What a finding's `site` holds. All but `ordinal` are short digests, which are empty where there is no such code. */
export interface Site {
  /** The rule, file and function, and what the finding is about. */
  readonly topic: string;
  /** The expression that faults. An exit has none. */
  readonly operand: string;
  /** The condition that it stands under. */
  readonly guard: string;
  /** The statement before that condition, or before the fault if there is none. */
  readonly leadIn: string;
  /** Its number among the sites that are alike in all of that. */
  readonly ordinal: string;
}

export function spellSite({ topic, operand, guard, leadIn, ordinal }: Site): string {
  return [topic, operand, guard, leadIn, ordinal].join(".");
}

export function readSite(text: string): Site {
  const [topic = "", operand = "", guard = "", leadIn = "", ordinal = ""] = text.split(".");
  return { topic, operand, guard, leadIn, ordinal };
}

/** What tells one fault from another of its topic. Exits all look alike, so one is known by its condition. */
export function faultOf({ operand, guard }: Site): string {
  return operand || guard;
}
