import { createRequire } from 'node:module';
import { parseCommand } from './command-line.js';
import { HELP } from './help.js';
import { handleOutputErrors } from './terminal/errors.js';

/** Executes a command line and returns its exit code, if it sets one. Each command loads only its own modules. */
export async function execute(args: string[]): Promise<number | undefined> {
  const command = parseCommand(args);
  if (command.name === 'run') return (await import('./run/launch-script.js')).launchScript(command);
  handleOutputErrors();
  if (command.name === 'report') return (await import('./report/launch-report.js')).launchReport(command);
  const { version } = createRequire(import.meta.url)('lru-lens/package.json');
  process.stdout.write(command.name === 'help' ? HELP : `${version}\n`);
  return 0;
}
