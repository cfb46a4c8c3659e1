/** C's operators on unbounded integers. The caller wraps the result to its type. */

/** Undefined for a division by zero or a shift that is out of any type's range. */
export function applyArithmetic(operator: string, left: bigint, right: bigint): bigint | undefined {
  switch (operator) {
    case "+":
      return left + right;
    case "-":
      return left - right;
    case "*":
      return left * right;
    case "/":
      return right === 0n ? undefined : left / right;
    case "%":
      return right === 0n ? undefined : left % right;
    case "&":
      return left & right;
    case "|":
      return left | right;
    case "^":
      return left ^ right;
    case "<<":
      return right < 0n || right > 128n ? undefined : left << right;
    case ">>":
      return right < 0n || right > 128n ? undefined : left >> right;
    default:
      return undefined;
  }
}

/** Undefined when the operator is not a comparison. */
export function applyComparison<T extends bigint | number>(operator: string, left: T, right: T): boolean | undefined {
  switch (operator) {
    case "==":
      return left === right;
    case "!=":
      return left !== right;
    case "<":
      return left < right;
    case "<=":
      return left <= right;
    case ">":
      return left > right;
    case ">=":
      return left >= right;
    default:
      return undefined;
  }
}
