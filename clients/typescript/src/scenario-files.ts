import { Code, ConnectError } from "@connectrpc/connect";
import { type Problem, Severity } from "./gen/simtwin/v1/common_pb.js";

/** A scenario that the server would refuse. */
export class ScenarioError extends ConnectError {
  override name = "ScenarioError";
  /** All of them, warnings too. */
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    const errors = problems.filter((problem) => problem.severity === Severity.ERROR);
    super(errors.map(describeProblem).join("\n"), Code.InvalidArgument);
    Object.setPrototypeOf(this, new.target.prototype);
    this.problems = problems;
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Error && value.name === "ScenarioError";
  }
}

/** One line: `file:line: field: message`, less the parts that it lacks. */
export function describeProblem({ file, line, field, message }: Problem): string {
  return [line > 0 ? `${file}:${line}` : file, field, message].filter(Boolean).join(": ");
}

/** The server says which files a scenario needs, and must not get any that the scenario does not name. */
export function requireNamed(content: Uint8Array, path: string): void {
  const encoding = content[0] === 0xff ? "utf-16le" : content[0] === 0xfe ? "utf-16be" : "utf-8";
  const text = new TextDecoder(encoding).decode(content);
  const unescaped = text.replace(/\\(?:u([0-9a-f]{4})|([\\/"]))/gi, (_, hex, plain) =>
    hex ? String.fromCharCode(Number.parseInt(hex, 16)) : plain,
  );
  if (![text, unescaped].some((spelling) => spelling.includes(path))) {
    const message = `the server asks for ${JSON.stringify(path)}, which the scenario does not spell out`;
    throw new ConnectError(message, Code.PermissionDenied);
  }
}
