import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { InputError, type Problem } from "../errors.js";
import { COMMANDS } from "./command-list.js";
import { Interruption } from "./interruption.js";

/** The command line, with the flags of the commands in `wanted` loaded. The rest have only their summaries. */
export async function createProgram(wanted: readonly string[]): Promise<Command> {
  const { version, description } = createRequire(import.meta.url)("ecosweep/package.json");
  const program = new Command("ecosweep")
    .description(description)
    .version(version)
    .enablePositionalOptions()
    .exitOverride()
    .addHelpText("after", "\nStart with: ecosweep solve sundarbans\nExit status: 0 done, 1 not computed, 2 bad input.");
  for (const [name, summary, load] of COMMANDS) {
    const command = program.command(name).description(summary);
    command.showHelpAfterError(`Run "ecosweep ${name} --help" for its flags.`);
    if (wanted.includes(name)) (await load()).define(command);
  }
  return program;
}

/** Runs a command, and leaves its status in `process.exitCode`. */
export async function run(args: readonly string[]): Promise<void> {
  try {
    const [first, second] = args.filter((arg) => arg !== "--");
    const program = await createProgram([first === "help" ? second : first]);
    await program.parseAsync(args, { from: "user" });
  } catch (error) {
    process.exitCode = report(error, args.includes("--json"));
  }
}

function report(error: unknown, json: boolean): number {
  const list = (problems: readonly Problem[]): void => {
    if (json) process.stdout.write(`${JSON.stringify({ problems })}\n`);
  };
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) {
    if (error.exitCode === 0) return 0;
    list([{ code: "bad-option", message: error.message.replace(/^error: /, "") }]);
    return 2;
  }
  if (error instanceof Interruption) {
    process.stderr.write(`${error.message}\n`);
    return error.status;
  }
  if (error instanceof InputError) {
    list(error.problems);
    const count = error.problems.length;
    process.stderr.write(count > 1 ? `${count} errors:\n\n${error.message}\n` : `error: ${error.message}\n`);
    return 2;
  }
  const { message, stack } = error instanceof Error ? error : new Error(String(error));
  process.stderr.write(`error: ${process.env.ECOSWEEP_DEBUG ? stack : message}\n`);
  return 1;
}
