import { reportAndExit } from './errors.ts';
import type { Defer } from './services.ts';

/** Runs `main`, and stops all that it started when it ends, fails, or the process is told to stop. */
export async function withCleanUp(main: (defer: Defer) => Promise<void>): Promise<void> {
  const stops: (() => unknown)[] = [];
  let stopping: Promise<void> | undefined;
  const stopAll = (): Promise<void> => {
    stopping ??= (async () => {
      for (let stop = stops.pop(); stop; stop = stops.pop()) await Promise.resolve().then(stop).catch(console.error);
    })();
    return stopping;
  };
  const leave = (): Promise<never> => stopAll().then(() => process.exit(0));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, leave);
  // A parent that forked this process says stop by closing the channel, as it also does when it is killed.
  if (process.send) {
    if (!process.connected) return leave();
    process.on('disconnect', leave).channel?.unref();
  }
  // npm passes a signal on to its shell, which may die without passing it further.
  const parent = process.ppid;
  if (process.env.npm_command) setInterval(() => process.ppid !== parent && leave(), 250).unref();

  try {
    await main((stop) => stops.push(stop));
    await stopAll();
  } catch (error) {
    const interrupted = stopping !== undefined;
    await stopAll();
    if (!interrupted) reportAndExit(error);
  }
}
