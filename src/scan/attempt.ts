/** For a question about a function whose fault must cost no other. The fault is reported where it is judged itself. */
export function attempt<Value>(action: () => Value): Value | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
