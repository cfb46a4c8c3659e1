import { InvalidArgumentError, Option, type Command } from "commander";
import { InputError } from "../../src/source/input-error.js";
import { Build } from "./build.js";
import { Peer, PEER_NAMES, type PeerName } from "./peer.js";
import { DEFAULT_LIMIT_SECONDS } from "./run-analyzer.js";
import { userPath } from "./user-path.js";

export interface ToolFlags {
  readonly timeout: number;
  readonly build?: string;
  readonly tool?: PeerName | "cverify";
  readonly peerFlags?: string;
  readonly table?: string;
}

export function wholeNumber(least: number): (text: string) => number {
  return (text) => {
    if (/^\d{1,9}$/.test(text) && Number(text) >= least) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number, ${least} or more.`);
  };
}

export function withRepositories(command: Command): Command {
  return command
    .argument("<repositories...>", "each is owner/name=PATH, or a folder of clones")
    .option("--timeout <seconds>", "the longest that one run may take", wholeNumber(1), DEFAULT_LIMIT_SECONDS);
}

export function withBuild(command: Command): Command {
  return withRepositories(command).option("--build <dir>", "another built checkout than this one", userPath);
}

export function withTool(command: Command): Command {
  const tool = new Option("--tool <name>", "the analyzer to score").choices(["cverify", ...PEER_NAMES]);
  return withBuild(command).addOption(tool.default("cverify"));
}

export function withTable(command: Command): Command {
  return command.option("--table <file>", "another table than the one in bench/accuracy/data", userPath);
}

export function withBugTable(command: Command): Command {
  const help = "holds a file OWNER+NAME of compiler flags for each repository";
  return withTable(withTool(command)).option("--peer-flags <dir>", help, userPath);
}

export function withCommitChoice(command: Command): Command {
  return withTable(command)
    .option("--commits <n>", "noise: the newest commits to take from each repository", wholeNumber(1), 25)
    .option("--least-lines <n>", "noise: only commits that add this many lines of C", wholeNumber(0), 0);
}

export function buildOf({ build, timeout }: ToolFlags): Build {
  return new Build(build, timeout);
}

/** A peer's version is printed, since its figures mean little without it. */
export function toolOf(flags: ToolFlags): Build | Peer {
  const { tool = "cverify", timeout, build, peerFlags } = flags;
  if (tool === "cverify") {
    if (peerFlags !== undefined) throw new InputError("--peer-flags needs a peer: add --tool");
    return buildOf(flags);
  }
  if (build !== undefined) throw new InputError(`--build names a checkout of cverify, but the tool is ${tool}`);
  const peer = new Peer(tool, timeout, peerFlags);
  console.log(peer.version);
  return peer;
}
