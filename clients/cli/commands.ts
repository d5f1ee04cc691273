// What the files that declare commands have in common.
import { type Command, InvalidArgumentError } from 'commander';

/** Hands `run` the arguments, and then all options. */
export function addCommand(
  parent: Command,
  name: string,
  description: string,
  example: string,
  run: (...inputs: never[]) => Promise<void>,
): Command {
  return parent
    .command(name)
    .description(description)
    .addHelpText('after', `\nExample:\n  ${example}`)
    .action(function (this: Command) {
      return run(...([...this.processedArgs, this.optsWithGlobals()] as never[]));
    });
}

export function count(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

/** For an option that may be given several times. */
export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];
