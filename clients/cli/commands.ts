// What the files that declare commands have in common.
import { type Command, InvalidArgumentError, Option } from 'commander';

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

type Adder = (name: string, description: string, example: string, run: Parameters<typeof addCommand>[4]) => Command;

/** A command such as `users`. Returns the function that adds its subcommands. */
export function addFamily(program: Command, family: string, about: string): Adder {
  const parent = program.command(family).description(about);
  return (name, description, example, run) =>
    addCommand(parent, name, description, `realmgate ${family} ${name} ${example}`, run);
}

export interface Switched {
  disable?: boolean;
  enable?: boolean;
}

export const withSwitch = (command: Command): Command =>
  command.addOption(new Option('--disable').conflicts('enable')).option('--enable');

export const disabledBy = ({ disable, enable }: Switched): boolean | undefined => disable ?? (enable && false);

export const withDryRun = (command: Command): Command =>
  command.option('--dry-run', 'only show who would gain and lose what');

/** For an option that has a "--no-" form, which removes the value. */
export const orRemoved = (value: string | false | undefined): string | null | undefined =>
  value === false ? null : value;
